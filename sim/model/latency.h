/* SPDX-License-Identifier: MIT */
/* What it costs in modelled time to read a table entry from memory. Times are in picoseconds. */
#pragma once

#include "sim/model/timing.h"

#define PS_PER_NS UINT64_C(1000)

/* 4 MiB of last-level cache. Only the lines of page tables compete for it. */
#define LLC_SETS 4096
#define LLC_WAYS 16

struct latency {
	double llc_ps, dram_ps;
	double noise; /* the amplitude of the jitter, and of the drift */
	double drift;
	u64 random;
	u64 llc[LLC_SETS][LLC_WAYS]; /* line numbers plus one, newest first */
};

void latency_init(struct latency *latency, const struct timing *timing);

/* A read that bypasses the LLC. */
u64 latency_uncached(struct latency *latency);

/* A read of @address that the LLC serves if it has the line, and keeps afterwards. */
u64 latency_cached(struct latency *latency, u64 address);

/*
 * Starts a new measured interval. Half of the noise holds still within an interval, so that a
 * benchmark cannot average it all away inside one sample.
 */
void latency_new_interval(struct latency *latency);
