// SPDX-License-Identifier: MIT
/* gttcheck compare, on stored results. */
#include "tests/system/report/fixtures.h"

static void copy_both(void)
{
	copy_fixture("gttcheck", "old");
	copy_fixture("gttcheck", "new");
}

static void test_a_run_equals_itself(void **state)
{
	copy_both();
	assert_contains(run_expecting(0, "gttcheck compare old new")->out,
			"Unchanged: 6 verdicts and 5 figures.");
}

static void test_a_dearer_miss_is_a_regression(void **state)
{
	const char *const amount = "+4 ns (3.29 to 4.71), +10.0%";
	const char *out;

	copy_both();
	edit("new/bench.json", "\"value\": 40,", "\"value\": 44,");
	edit("new/bench.json", "39.5", "43.5");
	edit("new/bench.json", "40.5", "44.5");

	out = run_expecting(1, "gttcheck compare old new -o changes.html")->out;
	assert_contains(out, "Regressions\n    tlb/miss/ppgtt-wb");
	assert_contains(out, amount);
	assert_contains(out, "[simulated]");
	assert_contains(read_text("changes.html"), amount);
	assert_contains(run_expecting(0, "gttcheck compare new old")->out,
			"Fixes and improvements\n    tlb/miss/ppgtt-wb");
}

static void test_emulated_wall_clock_is_shown_but_never_counts(void **state)
{
	copy_both();
	edit("new/bench.json", "\"value\": 900", "\"value\": 9000");
	edit("new/bench.json", "\"low\": 880", "\"low\": 8980");
	edit("new/bench.json", "\"high\": 920", "\"high\": 9020");
	assert_contains(run_expecting(0, "gttcheck compare --all old new")->out,
			"+900.0% [wall clock under emulation]");
}

static void test_simulated_times_never_meet_measured_ones(void **state)
{
	copy_both();
	edit("new/bench.json", "\"simulated\": true", "\"simulated\": false");
	edit("new/results.json", "\"simulated\": true", "\"simulated\": false");
	assert_contains(run_expecting(2, "gttcheck compare old new")->err,
			"cannot compare simulated times with measured ones");
	run_expecting(0, "gttcheck compare old/results.json new/results.json");
	assert_contains(run_expecting(2, "gttcheck compare old/results.json new/bench.json")->err,
			"nothing to compare");
}

static void test_piglit_against_igt_runner(void **state)
{
	const char *out;

	copy_fixture("piglit", "old");
	copy_fixture("igt-runner", "new");
	out = run_expecting(1, "gttcheck compare old new -o changes.html")->out;
	assert_contains(out, "pass -> fail");
	assert_contains(out, "missing -> abort");
	assert_contains(out, "2 regressions, 0 improvements and 1 other change in 4 verdicts");
	assert_contains(read_text("changes.html"), "PTE[6]  0x0286e001");
}

static void test_what_goes_missing_is_a_regression(void **state)
{
	copy_fixture("gttcheck", "old/hsw");
	copy_fixture("gttcheck", "new/hsw");
	copy_fixture("piglit", "old/ivb");
	assert_contains(run_expecting(1, "gttcheck compare old new")->out,
			"This run is missing from the new results.");

	edit("new/hsw/results.json", "alias-reversed", "alias-renamed");
	assert_contains(run_expecting(1, "gttcheck compare old new/hsw")->out, "pass -> missing");
	run_expecting(0, "gttcheck compare --allow-missing old new");
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		system_test(test_a_run_equals_itself),
		system_test(test_a_dearer_miss_is_a_regression),
		system_test(test_emulated_wall_clock_is_shown_but_never_counts),
		system_test(test_simulated_times_never_meet_measured_ones),
		system_test(test_piglit_against_igt_runner),
		system_test(test_what_goes_missing_is_a_regression),
	};

	return run_system_tests(tests, argc, argv);
}
