// SPDX-License-Identifier: MIT
/* gttcheck faults. The slow case builds the driver, which takes minutes unless it is cached. */

#include <signal.h>

#include "tests/system/support/support.h"

SYSTEM_TEST(quick_patterns_choose_faults)
{
	const char *out = run_expecting(0, "gttcheck faults --list -t ^ecochk -x through")->out;

	assert_contains(out, "ecochk-snb-on-ivb");
	assert_lacks(out, "ecochk-write-through");
	assert_lacks(out, "dclv-half");
}

SYSTEM_TEST(quick_list_from_another_editor_reads_the_same)
{
	const char *path = source("data/faults/tlb.faults");

	run_expecting(0, "sed 's/.*/  & \\r/' '%s' | iconv -t UTF-16 >saved.faults", path);
	assert_string_equal(run_expecting(0, "gttcheck faults --list --faults saved.faults")->out,
			    run_expecting(0, "gttcheck faults --list --faults '%s'", path)->out);
}

SYSTEM_TEST(quick_bad_usage_names_the_cause)
{
	static const char *const cases[][2] = {
		{ "-t nothing-like-it", "no fault matches" },
		{ "-t '('", "(" },
		{ "--jobs 0", "--jobs" },
		{ "--resume", "--resume needs --out" },
		{ "--module i915.ko", "--module takes one fault" },
		{ "--faults absent.faults", "absent.faults" },
		{ "--faults empty", "empty holds no faults" },
		{ "--faults bad.faults", "bad.faults:2: unknown platform 'skl'" },
		{ "--igt typo.txt", "typo.txt:2: there is no fault 'dclv-halve'" },
		{ "--igt bare.txt", "bare.txt:1: expected a fault, and then IGT's tests" },
	};

	run_expecting(0, "mkdir empty");
	write_text("typo.txt", "# IGT\ndclv-halve gem_softpin@full\n");
	write_text("bare.txt", "dclv-half\n");
	write_text("bad.faults", "[one]\nplatform = skl\n");
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_contains(run_expecting(2, "gttcheck faults %s", cases[i][0])->err,
				cases[i][1]);
}

SYSTEM_TEST(quick_selftests_put_a_fault_in_a_debug_guest)
{
	const char *out;

	write_text("plan",
		   "dclv-half igt@i915_selftest@live@gtt\r\nggtt-bind-no-flush, gem_gtt_cpu_tlb\n");
	out = run_expecting(0, "gttcheck faults --igt plan --list | awk '{ print $1, $2 }'")->out;
	assert_string_equal(out, "dclv-half hsw-debug\nggtt-bind-no-flush hsw\n");
}

SYSTEM_TEST(quick_earlier_table_is_kept)
{
	run_expecting(0, "mkdir table");
	write_text("table/faults.json", "precious");

	assert_contains(run_expecting(2, "gttcheck faults --out table")->err, "--overwrite");
	assert_string_equal(read_text("table/faults.json"), "precious");
}

SYSTEM_TEST(slow_verdicts_come_with_their_evidence)
{
	GPid campaign;

	/* With no page tables, the driver oopses as it loads. It has no other use for int_pow(). */
	write_text("header.faults", "[in-header]\nkind = No tables\nclaims = pin-ioctl\n"
				    "platform = hsw\nfile = gt/gen6_ppgtt.h\n"
				    "function = gen6_pde_index\nfind = return\n"
				    "replace = return int_pow(I915_PDES, 1) +\n");
	run_expecting(0, "cp '%s' . && gttcheck faults --faults . --build-only",
		      source("tests/unit/faults/format-1/old.faults"));

	campaign = start("log", "gttcheck faults --faults . --out table");
	wait_for_text("log", "The rest of the suite");
	kill(campaign, SIGKILL);
	finish(campaign);
	assert_no_process_left();
	assert_contains(read_text("log"), "not-loaded   in-header");
	assert_contains(read_text("log"), "NULL pointer dereference");
	assert_contains(read_text("log"), "pending      excused");
	assert_contains(read_text("table/faults.md"), "1 caught, 1 not-loaded, 1 pending");
	assert_contains(read_text("table/faults.md"), "GEM_PIN gave success");

	/* A catch that was not run again, as release 1.0.0 stores it, is no catch to keep. */
	run_expecting(0, "rm -r table/runs && sed -i /confirmed/d table/faults.json");
	run_expecting(0, "gttcheck faults --faults . -t accepted --out table --resume");
	assert_contains(read_text("table/runs/accepted.again/results.json"),
			"GEM_PIN gave success");
}
