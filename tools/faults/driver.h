/* SPDX-License-Identifier: MIT */
/* Builds i915.ko from Debian's source, clean or with a fault. All that is slow is cached. */
#pragma once

#include "tools/faults/fault.h"

/* The Debian kernel series that faults are written against. */
#define DRIVER_SERIES "6.1"

struct driver {
	char *version;	/* of the Debian packages */
	char *headers;	/* where kbuild's commands run */
	char *root;	/* the entry in the cache */
	char *built_in; /* what @root was called while kbuild recorded its commands */
	char *folder;	/* drivers/gpu/drm/i915 under @root, built clean */
};

/* Downloads and builds the clean driver, unless the cache has it. */
struct driver *driver_open(GError **error);

void driver_free(struct driver *driver);

/* Compiles the files that @fault edits, unless the cache has them. Any thread may call it. */
bool driver_compile(const struct driver *driver, const struct fault *fault, GError **error);

/* Writes a module with @fault, or a clean one for NULL, to @path. Any thread may call it. */
bool driver_link(const struct driver *driver, const struct fault *fault, const char *path,
		 GError **error);

typedef struct driver Driver;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Driver, driver_free)
