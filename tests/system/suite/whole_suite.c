// SPDX-License-Identifier: MIT
/* The whole conformance suite passes on the target that the first argument names. */
#include <string.h>

#include "tests/system/support/support.h"

#define LEAST_PASSES 120

static const char *target;

static void nothing_fails_and_few_skip(void **state)
{
	json_object *tests;
	int passes = 0;

	run_expecting(0, "gttcheck run %s --quiet --out out", target);
	tests = json_object_object_get(read_json("out/results.json"), "tests");

	json_object_object_foreach(tests, name, test) {
		const char *result = json_object_get_string(json_object_object_get(test, "result"));
		const char *out = json_object_get_string(json_object_object_get(test, "out"));

		passes += !strcmp(result, "pass");
		if (strcmp(result, "skip") != 0)
			continue;

		/* A guest has the probe and allows everything, so only its GPU can cause a skip. */
		assert_contains(out, "Skipped: ");
		if (strstr(out, "probe module") || strstr(out, "invasive") ||
		    strstr(out, "debugfs") || strstr(out, "other client"))
			fail_msg("%s should not skip in a guest:\n%s", name, out);
	}
	assert_in_range(passes, LEAST_PASSES, json_object_object_length(tests));
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = { system_test(nothing_fails_and_few_skip) };

	target = argc > 1 ? argv[1] : "";
	return cmocka_run_group_tests(tests, NULL, NULL);
}
