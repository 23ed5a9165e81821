/* SPDX-License-Identifier: MIT */
/* Making the kernel refuse one thing that the driver asks of it, in this thread alone. */
#pragma once

#include "lib/util.h"

enum gtt_failure {
	/* An allocation, or a copy from or to this process. That needs a debug kernel. */
	GTT_FAIL_ALLOCATION,
	/* One of the driver's own allocations, and all after it. This and the rest are invasive. */
	GTT_FAIL_EXHAUSTION,
	/* A wait for a lock, as if a signal had come. */
	GTT_FAIL_INTERRUPT,
	/* The locking of a further object, as if a rival had come first: all must be let go. */
	GTT_FAIL_DEADLOCK,
};

/* Set the kernel up for such failures until the process ends, or skip. */
void gtt_inject_prepare(enum gtt_failure kind);

/*
 * Cause one at the @nth chance, counting from 1. Make only the one system call before
 * gtt_inject_end(), since a page fault of the test's own could be hit too.
 */
void gtt_inject_begin(unsigned int nth);

/* Returns whether it came to that failure. */
bool gtt_inject_end(void);

/* Make the DMA layer refuse any segment of over @bytes; if @announced, it says so when asked. */
void gtt_refuse_segments(uint64_t bytes, bool announced);

/* End that, and return how many mappings it has refused. */
unsigned int gtt_accept_segments(void);
