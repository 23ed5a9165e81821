// SPDX-License-Identifier: MIT
/* Writes test lists and reads results, for the runner's system tests. */
#include "tests/system/runner/common.h"

#include <string.h>

void write_list(const char *names)
{
	run_expecting(0, "printf 'igt@unruly@%%s\\n' %s > list", names);
}

static json_object *member_of_results(const char *folder, const char *key)
{
	g_autofree char *path = g_build_filename(folder, "results.json", NULL);

	return json_object_object_get(read_json(path), key);
}

const char *result_field(const char *folder, const char *name, const char *key)
{
	json_object *tests = member_of_results(folder, "tests");

	return json_get_string(json_object_object_get(tests, name), key, NULL);
}

const char *unruly_field(const char *folder, const char *subtest, const char *key)
{
	g_autofree char *name = g_strconcat("igt@unruly@", subtest, NULL);

	return result_field(folder, name, key);
}

void assert_results(const char *folder, const char *wanted)
{
	g_autoptr(GString) found = g_string_new(NULL);
	json_object *tests = member_of_results(folder, "tests");

	json_object_object_foreach(tests, name, test)
		g_string_append_printf(found, "%s%s=%s", found->len ? " " : "",
				       strrchr(name, '@') + 1,
				       json_get_string(test, "result", "?"));
	assert_string_equal(found->str, wanted);
}

json_object *facts_of(const char *folder)
{
	return member_of_results(folder, "gttcheck");
}
