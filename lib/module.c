// SPDX-License-Identifier: MIT
/*
 * Kernel modules, through libkmod. Few subtests need it, and its libraries would slow every
 * fork and exit, so it is loaded at its first use.
 */
#include <dlfcn.h>
#include <errno.h>
#include <libkmod.h>
#include <string.h>

#include "lib/module.h"

#define KMOD(function) ((__typeof__(&(function)))dlsym(library, #function))

static void *library;

typedef int (*module_action)(struct kmod_module *module);

static int insert_file(struct kmod_module *module)
{
	int result = KMOD(kmod_module_insert_module)(module, 0, NULL);

	return result == -EEXIST ? 0 : result;
}

static int insert_with_dependencies(struct kmod_module *module)
{
	return KMOD(kmod_module_probe_insert_module)(module, 0, NULL, NULL, NULL, NULL);
}

static int remove_module(struct kmod_module *module)
{
	return KMOD(kmod_module_remove_module)(module, 0);
}

static int act_on(const char *name_or_path, module_action action)
{
	struct kmod_module *module;
	struct kmod_ctx *kmod;
	int result;

	library = library ?: dlopen("libkmod.so.2", RTLD_LAZY);
	if (!library)
		return -ELIBACC;
	kmod = KMOD(kmod_new)(NULL, NULL);
	if (!kmod)
		return -ENOMEM;
	/* The caller explains errors. A line on stderr would turn a pass into a warning. */
	KMOD(kmod_set_log_priority)(kmod, 0);

	if (strchr(name_or_path, '/'))
		result = KMOD(kmod_module_new_from_path)(kmod, name_or_path, &module);
	else
		result = KMOD(kmod_module_new_from_name)(kmod, name_or_path, &module);
	if (!result) {
		result = action(module);
		KMOD(kmod_module_unref)(module);
	}
	KMOD(kmod_unref)(kmod);
	return result;
}

int gtt_module_load(const char *name_or_path)
{
	return act_on(name_or_path,
		      strchr(name_or_path, '/') ? insert_file : insert_with_dependencies);
}

int gtt_module_unload(const char *name)
{
	return act_on(name, remove_module);
}
