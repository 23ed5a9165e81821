// SPDX-License-Identifier: MIT
/* Asks IGT's binaries for their subtests, and drivers for their selftests. */
#include <string.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/kernels/cache.h"
#include "tools/kernels/modules.h"
#include "tools/launch/hardware.h"
#include "tools/runner/catalog.h"
#include "tools/runner/igt.h"
#include "tools/runner/records.h"

#define NAMES_FILE "names"

#define SELFTESTS NAME_PREFIX "i915_selftest@"

struct survey {
	const char *folder;
	char **binaries;
};

/* The tests of other drivers have a folder or a prefix of their own. */
static bool is_for_i915(const char *binary)
{
	return !strchr(binary, '/') && !g_str_has_prefix(binary, "xe_");
}

static bool ask_binary(const char *folder, const char *binary, GString *names, GError **error)
{
	g_autofree char *path = g_build_filename(folder, binary, NULL);
	g_autofree char *listing = NULL;
	/* A test without subtests exits so, which is no error here. */
	const char *script = "\"$0\" --list-subtests || test $? = " G_STRINGIFY(IGT_EXIT_INVALID);
	const char *argv[] = { "sh", "-c", script, path, NULL };
	char *rest, *line;

	/* A package may leave a test out, and a developer may have built only some. */
	if (!g_file_test(path, G_FILE_TEST_EXISTS))
		return true;
	/* This runs on the host, where IGT's KUnit tests would mount debugfs even to list. */
	if (!child_run_unprivileged(argv, &listing, error)) {
		g_prefix_error(error, "%s cannot list its subtests: ", path);
		return false;
	}

	if (!*listing)
		g_string_append_printf(names, NAME_PREFIX "%s\n", binary);
	for (rest = listing; (line = strsep(&rest, "\n"));)
		if (*line)
			g_string_append_printf(names, NAME_PREFIX "%s@%s\n", binary, line);
	return true;
}

static bool ask_binaries(const char *entry, const void *data, GError **error)
{
	const struct survey *survey = data;
	unsigned int count = g_strv_length(survey->binaries);
	g_autoptr(GString) names = g_string_new(NULL);
	bool fine = true;

	for (unsigned int i = 0; fine && i < count; i++) {
		progress_update(i, count, "listing IGT's tests");
		if (is_for_i915(survey->binaries[i]))
			fine = ask_binary(survey->folder, survey->binaries[i], names, error);
	}
	progress_end();
	return fine && cache_save(entry, NAMES_FILE, names->str, error);
}

/* Returns the names of all tests, one on a line. Asking takes seconds, so the cache remembers. */
static char *list_names(const char *folder, GError **error)
{
	g_auto(GStrv) binaries = catalog_binaries(folder, error);
	struct survey survey = { folder, binaries };
	g_autoptr(GChecksum) key = cache_key_new();
	g_autofree char *entry = NULL;

	if (!binaries)
		return NULL;
	for (char **binary = binaries; *binary; binary++) {
		g_autofree char *path = g_build_filename(folder, *binary, NULL);

		cache_key_add_file(key, path);
	}
	entry = cache_get_keyed("igt-names", key, ask_binaries, &survey, error);
	return entry ? cache_read(entry, NAMES_FILE) ?: g_strdup("") : NULL;
}

/* Sets @path to the file of the target's driver, or to NULL if that is built in. */
static bool find_driver(const struct target *target, char **path, GError **error)
{
	g_autoptr(Kernel) kernel = NULL;

	if (target->hw)
		*path = hardware_find_module("i915");
	else if (target->i915)
		*path = g_strdup(target->i915);
	else if ((kernel = target_kernel(target, error)))
		*path = modules_find(kernel, "i915");
	else
		return false;
	return true;
}

static int by_number(const void *a, const void *b)
{
	g_autofree char *first = g_utf8_collate_key_for_filename(*(char *const *)a, -1);
	g_autofree char *second = g_utf8_collate_key_for_filename(*(char *const *)b, -1);

	return strcmp(first, second);
}

/* A group has a module parameter such as igt__21__live_gtt, numbered in the order of running. */
static void add_selftests(GPtrArray *names, const char *driver)
{
	g_autoptr(GRegex) group = g_regex_new("^igt__\\d+__([a-z]+)_(\\w+):.*", 0, 0, NULL);
	g_auto(GStrv) parameters = module_fields(driver, "parmtype");

	qsort(parameters, g_strv_length(parameters), sizeof(*parameters), by_number);
	for (char **parameter = parameters; *parameter; parameter++) {
		g_autofree char *name =
			g_regex_replace(group, *parameter, -1, 0, SELFTESTS "\\1@\\2", 0, NULL);

		if (name && g_str_has_prefix(name, SELFTESTS) &&
		    !g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
			g_ptr_array_add(names, g_steal_pointer(&name));
	}
}

static GPtrArray *list_selftests(const GPtrArray *targets, GError **error)
{
	g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);

	for (unsigned int i = 0; i < targets->len; i++) {
		g_autofree char *driver = NULL;

		if (!find_driver(targets->pdata[i], &driver, error))
			return NULL;
		if (driver)
			add_selftests(names, driver);
	}
	return g_steal_pointer(&names);
}

/* Adds the test @name, or in its place those of @selftests that are its parts. */
static void add_test(GPtrArray *catalog, const char *name, const GPtrArray *selftests)
{
	g_autofree char *stem = g_strconcat(name, "@", NULL);
	unsigned int before = catalog->len;

	for (unsigned int i = 0; i < selftests->len; i++)
		if (g_str_has_prefix(selftests->pdata[i], stem))
			catalog_add_igt(catalog, SUBTEST_IGT, selftests->pdata[i]);
	if (catalog->len == before)
		catalog_add_igt(catalog, SUBTEST_IGT, name);
}

GPtrArray *igt_catalog(const struct igt *igt, const GPtrArray *targets, GError **error)
{
	g_autofree char *names = list_names(igt->tests, error);
	g_autoptr(GPtrArray) selftests = names ? list_selftests(targets, error) : NULL;
	GPtrArray *catalog;

	if (!selftests)
		return NULL;
	catalog = catalog_new();
	for (char *rest = names, *name; (name = strsep(&rest, "\n"));)
		if (subtest_name_form(name) != NAME_INVALID)
			add_test(catalog, name, selftests);
	return catalog;
}
