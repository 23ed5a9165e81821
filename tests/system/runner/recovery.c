// SPDX-License-Identifier: MIT
/* A subtest that takes its guest down is recorded, and the run goes on in a new guest. */
#include "tests/system/runner/common.h"

SYSTEM_TEST(a_panic_and_a_wedged_gpu)
{
	write_list("pass-1 panic wedge pass-2");
	run_expecting(1, RUN_UNRULY "--test-list list -o out");

	assert_contains(unruly_field("out", "panic", "console"), "Kernel panic");
	assert_contains(unruly_field("out", "panic", "err"), "kernel panicked");
	assert_contains(unruly_field("out", "wedge", "err"), "the GPU is wedged");
	assert_contains(unruly_field("out", "wedge", "console"), "about to wedge");
	assert_results("out", "pass-1=pass panic=incomplete wedge=fail pass-2=pass");
	assert_no_process_left();
}

SYSTEM_TEST(a_hung_binary_and_a_frozen_guest)
{
	const struct outcome *outcome;

	write_list("hang freeze");
	outcome = run_expecting(1, RUN_UNRULY "--test-list list --timeout 1 -o out");

	assert_results("out", "hang=timeout freeze=timeout");
	assert_contains(unruly_field("out", "hang", "err"), "no result after 1 s");
	assert_contains(outcome->out, ", 1 subtest to run");
	assert_contains(unruly_field("out", "freeze", "err"), "the guest stopped responding");
	assert_contains(unruly_field("out", "freeze", "console"), "something is amiss");
	assert_no_process_left();
}
