/* SPDX-License-Identifier: MIT */
/* The modules that a guest loads, gathered into a small /lib/modules of their own. */
#pragma once

#include <glib.h>

#include "tools/kernels/kernel.h"

struct modules {
	char *folder; /* in the cache, with no link in its path; a guest's /lib/modules/RELEASE */
	char **early; /* the files there that init and i915 need, in load order */
	char **gpu;   /* likewise i915, the probe, and a laptop's other drivers */
	char *early_digest; /* changes whenever the early ones do */
	bool driver_is_built_in;
};

/* Gathers the modules for @kernel, with the file @i915, unless NULL, in place of its driver. */
struct modules *modules_get(const struct kernel *kernel, const char *i915, bool laptop,
			    GError **error);

void modules_free(struct modules *modules);

/* Returns the file of @kernel's module @name, for g_free(), or NULL. */
char *modules_find(const struct kernel *kernel, const char *name);

/* Returns each value that the .modinfo of the module at @path has for @key, for g_strfreev(). */
char **module_fields(const char *path, const char *key);
