// SPDX-License-Identifier: MIT
/* gttcheck igt: with Debian's IGT, and with a build tree of scripts that go wrong on purpose. */
#include "tests/system/runner/common.h"
#include "tools/common/error.h"

#define OWN_BUILD "gttcheck igt --kernel 6.12 --test-root tree "

/* One of each kind that the fast-feedback list has, and what the model once got wrong. */
static const char selection[] = "core_auth@basic-auth\n"
				"gem_busy@busy@all-engines\n"
				"gem_exec_store@basic\n"
				"gem_mmap_gtt@basic-small-bo-tiledY\n"
				"gem_tiled_fence_blits@basic\n"
				"gem_tiled_pread_basic\n"
				"gem_softpin@overlap\n"
				"gem_workarounds@suspend-resume\n"
				"gem_render_linear_blits@basic\n"
				"gem_huc_copy@huc-copy\n"
				"i915_pciid\n"
				"kms_flip@basic-plain-flip@A-VGA1\n"
				"kms_pipe_crc_basic@read-crc\n"
				"prime_vgem@basic-gtt\n"
				"i915_selftest@live\n"
				"i915_module_load@reload\n";

SYSTEM_TEST(quick_selection_passes_and_makes_an_ordinary_run)
{
	const struct outcome *outcome;

	write_text("list", selection);
	outcome = run_expecting(EXIT_OK, "gttcheck igt --test-list list -o out");
	assert_contains(outcome->out, ": 13 passed, 3 skipped, 0 failed");
	assert_contains(outcome->out, "beyond the model: it copies with a pixel shader");
	assert_string_equal(result_field("out", "igt@i915_pciid", "result"), "pass");

	run_expecting(EXIT_OK, "gttcheck report out -o page.html");
	assert_contains(read_text("page.html"), "igt@gem_busy@busy@all-engines");
	assert_contains(read_text("page.html"), "ran: all of gttcheck&apos;s claims.");
	run_expecting(EXIT_OK, "gttcheck compare out out");
	run_expecting(EXIT_OK, "rm out/results.json && gttcheck resume out");
	assert_string_equal(result_field("out", "igt@gem_huc_copy@huc-copy", "result"), "skip");
}

SYSTEM_TEST(quick_choice_of_tests)
{
	const char *names = run_expecting(EXIT_OK, "gttcheck igt --list -x ^kms_")->out;

	assert_contains(names, "igt@gem_exec_basic@basic\n");
	assert_lacks(names, "igt@kms_");
	assert_lacks(names, "igt@gem_caching@reads\n");
	assert_contains(run_expecting(EXIT_OK, "gttcheck igt --list -t caching")->out,
			"igt@gem_caching@reads\n");
	assert_contains(run_expecting(EXIT_USAGE, "gttcheck igt -t gem_cashing")->err,
			"did you mean 'gem_caching'?");
	assert_contains(run_expecting(EXIT_USAGE, "gttcheck igt --hw")->err, "--invasive");
	assert_contains(run_expecting(EXIT_USAGE, "gttcheck igt --test-root .")->err,
			"holds no build of IGT");
}

SYSTEM_TEST(quick_display_tests_skip_on_a_kernel_that_igt_has_dropped)
{
	const char *out = run_expecting(EXIT_OK, "gttcheck igt --kernel 6.1 -o out "
						 "-t ^kms_addfb_basic@basic$ -t ^kms_busy@basic$")
				  ->out;

	assert_contains(out, "igt@kms_busy@basic (this IGT needs Linux 6.4)");
	/* This one looks for the display only afterwards. */
	assert_string_equal(result_field("out", "igt@kms_addfb_basic@basic", "result"), "pass");
}

static void write_tree(const char *version)
{
	g_autofree char *landmark = g_strdup_printf(
		"#!/bin/sh\necho 'IGT-Version: %s (x86_64)'\n[ \"$1\" != --list-subtests ]",
		version);

	run_expecting(0, "mkdir -p tree/build/tests");
	write_text("tree/build/tests/test-list.txt",
		   "TESTLIST\nsimple mixed unbuilt\nEND TESTLIST\n");
	write_text("tree/build/tests/core_getversion", landmark);
	write_text("tree/build/tests/simple", "#!/bin/sh\n[ $# = 0 ] || exit 79\n");
	write_text("tree/build/tests/mixed",
		   "#!/bin/sh\n"
		   "case $* in\n"
		   "--list-subtests) printf '%s\\n' Fails crashes hangs parts unloads ;;\n"
		   "*fails) exit 98 ;;\n"
		   "*crashes) kill -SEGV $$ ;;\n"
		   "*hangs) sleep 600 ;;\n"
		   "*'parts --dynamic-subtest one') exit 98 ;;\n"
		   "*unloads) /sbin/rmmod i915 ;;\n"
		   "esac\n");
	run_expecting(0, "chmod +x tree/build/tests/*");
}

SYSTEM_TEST(quick_own_build_gives_each_result)
{
	static const char *const wanted[][2] = {
		{ "igt@simple", "pass" },	   { "igt@mixed@fails", "fail" },
		{ "igt@mixed@crashes", "crash" },  { "igt@mixed@hangs", "timeout" },
		{ "igt@mixed@parts", "pass" },	   { "igt@mixed@unloads", "pass" },
		{ "igt@mixed@parts@one", "fail" },
	};
	const struct outcome *outcome;

	write_tree("9.1");
	assert_contains(run_expecting(EXIT_USAGE, OWN_BUILD)->err, "no fast-feedback list");
	write_text("list", "igt@mixed@parts@one\nigt@mixed\nigt@simple\n");
	outcome = run_expecting(EXIT_FAILED, OWN_BUILD "--test-list list --timeout 15 -o out");
	for (size_t i = 0; i < G_N_ELEMENTS(wanted); i++)
		assert_string_equal(result_field("out", wanted[i][0], "result"), wanted[i][1]);
	assert_contains(outcome->out, " igt --sim hsw --kernel 6.12 --test-root ");
	assert_contains(read_text("out/rerun.txt"), "igt@mixed@parts@one\n");

	write_tree("9.2");
	assert_contains(run_expecting(EXIT_USAGE, "rm -r out/journal; gttcheck resume out")->err,
			"the run began with IGT 9.1");
}

SYSTEM_TEST(quick_listing_cannot_change_the_host)
{
	write_tree("9.1");
	/* Bits 16 and 21 are CAP_SYS_MODULE and CAP_SYS_ADMIN. */
	write_text("tree/build/tests/simple",
		   "#!/bin/sh\n"
		   "held=$(awk '/^CapEff/ { print $2 }' /proc/self/status)\n"
		   "echo holds-$((0x$held & (1 << 16 | 1 << 21)))\n");
	run_expecting(0, "chmod +x tree/build/tests/simple");
	assert_string_equal(run_expecting(EXIT_OK, OWN_BUILD "--list -t simple")->out,
			    "igt@simple@holds-0\n");
}

SYSTEM_TEST(slow_fast_feedback_list_passes_on_haswell)
{
	run_expecting(EXIT_OK, "gttcheck igt -o out");
}

SYSTEM_TEST(slow_suspend_to_idle_ends_with_the_alarm)
{
	run_expecting(EXIT_OK, "gttcheck igt -t ^gem_exec_suspend@basic-s0$ -o out");
}

/* In a guest, --hw takes the path that a real machine does. */
SYSTEM_TEST(slow_hardware_is_left_with_its_driver_and_not_shared)
{
	const struct outcome *outcome;

	write_tree("9.1");
	write_text("script", "igt='gttcheck igt --hw --invasive --test-root tree -t unloads'\n"
			     "$igt -o /run/alone && test -d /sys/module/i915 && echo reloaded\n"
			     "sleep 600 </dev/dri/card0 &\n"
			     "$igt -o /run/shared\n");
	outcome = run_expecting(
		EXIT_UNABLE, "gttcheck exec -- env XDG_CACHE_HOME=/run/cache sh script </dev/null");
	assert_contains(outcome->out, "reloaded");
	assert_contains(outcome->err, "has the GPU open");
}
