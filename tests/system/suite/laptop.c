// SPDX-License-Identifier: MIT
/* The suite as a user first runs it: with --hw, on a laptop, beside a desktop. */
#include "tests/system/support/support.h"

/* The desktop has to be alive at the end, and to have complained of nothing. */
static const struct outcome *run_beside_desktop(const char *target, const char *command)
{
	g_autofree char *script = g_strdup_printf("mkfifo /run/ready\n"
						  "'%s' > /run/ready &\n"
						  "read -r _ < /run/ready\n"
						  "%s && kill $!\n",
						  built("tests/system/suite/desktop"), command);
	const struct outcome *outcome;

	write_text("script", script);
	outcome = run_expecting(0, "gttcheck exec --board laptop --sim %s --out out sh script",
				target);
	assert_lacks(outcome->err, "desktop:");
	assert_lacks(outcome->err, "gttcheck-sim:");
	return outcome;
}

SYSTEM_TEST(quick_nothing_invasive_starts_beside_a_desktop)
{
	const struct outcome *outcome = run_beside_desktop(
		"hsw", "gttcheck run --hw --invasive -t unbind@ -t restore@reset -t firmware@ "
		       "--out out/run && gttcheck bench --hw --invasive -t bind --out out/bench");

	assert_contains(read_text("out/run/results.json"),
			"this is invasive, and desktop (process");
	assert_contains(read_text("out/bench/bench.json"), "desktop (process");
	assert_contains(outcome->out, " 0 failed");
}

SYSTEM_TEST(quick_reload_leaves_playing_audio_alone)
{
	const struct outcome *outcome = run_expecting(
		0,
		"gttcheck exec --board laptop -- sh -c '\"$0\" --run-subtest reload 3</dev/snd/controlC0;"
		" \"$0\" --run-subtest reload; ls /sys/bus/pci/drivers/snd_hda_intel' '%s'",
		built("tests/restore"));

	assert_contains(outcome->out, "Skipped: the audio driver holds i915, and ");
	assert_contains(outcome->out, ") is using it");
	assert_contains(outcome->out, "Subtest reload: SUCCESS");
	assert_contains(outcome->out, "0000:00:1b.0");
}

SYSTEM_TEST(quick_a_machine_that_cannot_sleep_skips)
{
	const struct outcome *outcome = run_expecting(
		77,
		"gttcheck exec -- sh -c 'echo s2idle > /run/s && mount --bind /run/s /sys/power/mem_sleep"
		" && \"$0\" --run-subtest sleep,hibernate' '%s'",
		built("tests/restore"));

	assert_contains(outcome->out, "Skipped: this machine cannot suspend to RAM");
	assert_contains(outcome->out, "Skipped: this machine has no swap to hibernate to");
}

SYSTEM_TEST(quick_no_privilege_once_an_object_has_left_the_ggtt)
{
	run_expecting(0, "gttcheck exec --sim bdw -- '%s'",
		      built("tests/system/suite/lost-address"));
}

SYSTEM_TEST(slow_the_safe_subtests_pass_beside_a_desktop)
{
	static const char *const targets[] = { "snb", "vlv --kernel latest", "hsw --iommu", "bdw" };

	for (size_t i = 0; i < G_N_ELEMENTS(targets); i++)
		run_beside_desktop(targets[i],
				   "gttcheck run --hw --quiet --overwrite --out out/run");
}
