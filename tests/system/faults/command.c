// SPDX-License-Identifier: MIT
/* gttcheck faults, up to the point where it would spend minutes on building the driver. */

#include "tests/system/support/support.h"

static void patterns_choose_faults(void **state)
{
	const char *out = run_expecting(0, "gttcheck faults --list -t ^ecochk -x through")->out;

	assert_contains(out, "ecochk-snb-on-ivb");
	assert_lacks(out, "ecochk-write-through");
	assert_lacks(out, "dclv-half");
}

static void list_from_another_editor_reads_the_same(void **state)
{
	const char *path = source("data/faults/tlb.faults");

	run_expecting(0, "sed 's/.*/  & \\r/' '%s' | iconv -t UTF-16 >saved.faults", path);
	assert_string_equal(run_expecting(0, "gttcheck faults --list --faults saved.faults")->out,
			    run_expecting(0, "gttcheck faults --list --faults '%s'", path)->out);
}

static void bad_usage_names_the_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "-t nothing-like-it", "no fault matches" },
		{ "-t '('", "(" },
		{ "--jobs 0", "--jobs" },
		{ "--resume", "--resume needs --out" },
		{ "--faults absent.faults", "absent.faults" },
		{ "--faults empty", "empty holds no faults" },
		{ "--faults bad.faults", "bad.faults:2: unknown platform 'skl'" },
	};

	run_expecting(0, "mkdir empty");
	write_text("bad.faults", "[one]\nplatform = skl\n");
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_contains(run_expecting(2, "gttcheck faults %s", cases[i][0])->err,
				cases[i][1]);
}

static void earlier_table_is_kept(void **state)
{
	run_expecting(0, "mkdir table");
	write_text("table/faults.json", "precious");

	assert_contains(run_expecting(2, "gttcheck faults --out table")->err, "--overwrite");
	assert_string_equal(read_text("table/faults.json"), "precious");
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		system_test(patterns_choose_faults),
		system_test(list_from_another_editor_reads_the_same),
		system_test(bad_usage_names_the_cause),
		system_test(earlier_table_is_kept),
	};

	return run_system_tests(tests, argc, argv);
}
