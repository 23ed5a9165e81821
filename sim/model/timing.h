/* SPDX-License-Identifier: MIT */
/* The parameters of the timing model, as given to --timing. All of them are assumptions. */
#pragma once

#include "sim/model/util.h"

#define MAX_TLB_ENTRIES	    4096
#define MAX_PAGES_PER_ENTRY 16

struct timing {
	u32 tlb_entries;
	u32 tlb_ways; /* at or above tlb_entries: fully associative */
	u32 pages_per_entry;
	double llc_ns;
	double dram_ns;
	double noise_pct;
	u64 seed;
};

extern const struct timing default_timing;

/*
 * Applies "KEY=VALUE,..." to @timing. On bad input it returns false, leaves @timing as it was and
 * puts the cause in @error.
 */
bool timing_parse(struct timing *timing, const char *text, char *error, size_t error_size);
