// SPDX-License-Identifier: MIT
/* Whatever cuts a run short, it keeps what it has, leaves no process, and can be resumed. */
#include <signal.h>

#include "tests/system/runner/common.h"

#define KILLED_BY(signal) (128 + (signal))

static void kill_descendant(const char *name)
{
	GPid pid = find_descendant(name);

	assert_int_not_equal(pid, 0);
	assert_int_equal(kill(pid, SIGKILL), 0);
}

SYSTEM_TEST(the_runner_is_killed_then_interrupted)
{
	GPid runner;

	write_list("pass-1 wait-1 pass-2");
	runner = start("log", RUN_UNRULY "--test-list list -o out");
	wait_for_text("out/waiting", "wait-1");
	wait_for_text("log", "igt@unruly@pass-1");
	assert_contains(run_expecting(2, "gttcheck resume out")->err, "another gttcheck");
	kill(runner, SIGKILL);
	assert_int_equal(finish(runner), KILLED_BY(SIGKILL));
	assert_no_process_left();
	assert_results("out", "pass-1=pass wait-1=notrun pass-2=notrun");

	runner = start("log", "env --default-signal=INT gttcheck resume out");
	wait_for_text("out/waiting", "wait-1wait-1");
	kill(runner, SIGINT);
	assert_int_equal(finish(runner), KILLED_BY(SIGINT));
	assert_no_process_left();
	assert_contains(read_text("log"), "'gttcheck resume out' goes on");

	write_text("out/go", "");
	assert_lacks(run_expecting(0, "gttcheck resume out")->out, "pass-1");
	assert_results("out", "pass-1=pass wait-1=pass pass-2=pass");
}

SYSTEM_TEST(qemu_is_killed_twice)
{
	GPid runner;

	write_list("pass-1 wait-1 wait-2");
	runner = start("log", RUN_UNRULY "--test-list list -o out");
	wait_for_text("out/waiting", "wait-1");
	kill_descendant("qemu");
	wait_for_text("out/waiting", "wait-2");
	kill_descendant("qemu");
	assert_int_equal(finish(runner), 1);
	assert_no_process_left();

	assert_results("out", "pass-1=pass wait-1=incomplete wait-2=incomplete");
	assert_contains(unruly_field("out", "wait-1", "err"), "QEMU was killed by SIGKILL");
	assert_contains(unruly_field("out", "wait-2", "err"), "QEMU was killed by SIGKILL");

	write_text("out/go", "");
	run_expecting(0, "gttcheck resume --retry-incomplete out");
	assert_results("out", "pass-1=pass wait-1=pass wait-2=pass");
}

/* The guest plays the part of a real machine. */
SYSTEM_TEST(hardware_loses_power)
{
	const struct outcome *outcome;

	write_list("pass-1 cut-power pass-2 wedge pass-3");
	run_expecting(125, "mkdir out && gttcheck exec --out out -- " RUN_UNRULY
			   "--hw --test-list list -o out");

	outcome = run_expecting(1, "gttcheck exec --out out -- gttcheck resume out");
	assert_results("out",
		       "pass-1=pass cut-power=incomplete pass-2=pass wedge=fail pass-3=notrun");
	assert_contains(unruly_field("out", "cut-power", "err"), "the machine went down");
	assert_contains(outcome->err, "until it is rebooted");
	assert_true(json_get_bool(facts_of("out"), "simulated", false));
}

/* Only in a guest can any user have a disk of a chosen size. */
SYSTEM_TEST(the_disk_fills_up)
{
	const struct outcome *outcome;

	write_list("pass-1 flood pass-2");
	write_text("script",
		   "mkdir /run/disk && mount -t tmpfs -o size=256k none /run/disk\n" RUN_UNRULY
		   "--hw --test-list list -o /run/disk/run\n"
		   "echo \"first exit code: $?\"\n"
		   "mount -o remount,size=16m /run/disk\n"
		   "gttcheck resume /run/disk/run > out/resumed &&\n"
		   "cp /run/disk/run/results.json out\n");
	outcome = run_expecting(0, "mkdir out && gttcheck exec --out out -- sh script");

	assert_contains(outcome->out, "first exit code: 125");
	assert_contains(outcome->err, "No space left on device");
	assert_lacks(read_text("out/resumed"), "pass-1");
	assert_results("out", "pass-1=pass flood=pass pass-2=pass");
}
