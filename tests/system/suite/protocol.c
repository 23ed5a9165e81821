// SPDX-License-Identifier: MIT
/*
 * What IGT's runners expect of a binary. The one subtest that is run here touches no table, so this
 * is harmless on a machine with a supported GPU; elsewhere it skips.
 */

#include "tests/system/support/support.h"

static void listing_prints_names_and_nothing_else(void **state)
{
	const struct outcome *outcome =
		run_expecting(0, "'%s' --list-subtests", built("tests/bind"));

	assert_true(g_regex_match_simple("\\A([a-z0-9-]+\\n)+\\z", outcome->out, 0, 0));
	assert_contains(outcome->out, "exec-store-rcs\nexec-store-vcs\n");
	assert_string_equal(outcome->err, "");
}

static void bad_usage_exits_79(void **state)
{
	assert_contains(run_expecting(79, "'%s' --run-subtest nonesuch", built("tests/bind"))->err,
			"no subtest matches 'nonesuch'");
	assert_contains(run_expecting(79, "'%s' --timeout soon", built("tests/bind"))->err,
			"'soon'");
	run_expecting(79, "'%s' --nonesuch", built("tests/bind"));
}

static void stderr_has_the_lines_only_when_asked(void **state)
{
	const struct outcome *piglit = run("'%s' --run-subtest ppgtt-type", built("tests/bind"));
	const struct outcome *igt =
		run("IGT_SENTINEL_ON_STDERR=1 '%s' --run-subtest '*,!*,ppgtt-type'",
		    built("tests/bind"));

	assert_contains(piglit->out, "\nStarting subtest: ppgtt-type\n");
	assert_contains(piglit->out, piglit->code == 77 ? "\nSubtest ppgtt-type: SKIP (" :
							  "\nSubtest ppgtt-type: SUCCESS (");
	assert_string_equal(piglit->err, "");
	assert_true(
		g_str_has_prefix(igt->err, "Starting subtest: ppgtt-type\nSubtest ppgtt-type: "));
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		system_test(listing_prints_names_and_nothing_else),
		system_test(bad_usage_exits_79),
		system_test(stderr_has_the_lines_only_when_asked),
	};

	return run_system_tests(tests, argc, argv);
}
