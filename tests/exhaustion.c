// SPDX-License-Identifier: MIT
/*
 * Memory that runs out in the middle of a call, and stays out, so that no fallback helps. The probe
 * does that to each of the driver's own allocations in turn, on any kernel.
 */
#include "lib/kms/all.h"
#include "tests/calls/calls.h"

#define EXHAUSTION_TEST(name, text) \
	GTT_TEST(name, .claim = "error-paths", .needs = GTT_NEEDS_PRIVILEGE, .doc = (text))

EXHAUSTION_TEST(execbuffer, "Wherever memory runs out, execbuffer binds no half and leaks nothing.")
{
	fail_each(dev, GTT_FAIL_EXHAUSTION,
		  CALLS(&fenced_execbuffer, &evicting_execbuffer, &parsed_execbuffer));
}

EXHAUSTION_TEST(context, "Wherever memory runs out in making a context or VM, nothing leaks.")
{
	const struct gtt_call *space = dev->ppgtt_type == GTT_PPGTT_FULL ? &space_creation : NULL;

	fail_each(dev, GTT_FAIL_EXHAUSTION, CALLS(&first_execbuffer, &client_creation, space));
}

EXHAUSTION_TEST(access, "Wherever memory runs out in a copy or a change, nothing leaks.")
{
	fail_each(dev, GTT_FAIL_EXHAUSTION,
		  CALLS(&aperture_pwrite, &plain_pread, &debugger_read, &domain_change,
			&placed_creation, &userptr_creation, &offset_creation));
}

EXHAUSTION_TEST(flip, "Wherever memory runs out in a flip, one framebuffer stays pinned.")
{
	fail_each_in_flip(dev, GTT_FAIL_EXHAUSTION);
}
