/* SPDX-License-Identifier: MIT */
/* Power management: RC6, the frequency, and the counters and interrupts that follow the load. */
#pragma once

#include "sim/model/util.h"

#define PM_FREQUENCIES 128

/* In units of 50 MHz. The Atoms have theirs in the Punit. */
#define FREQUENCY_MAX	    22
#define FREQUENCY_EFFICIENT 13
#define FREQUENCY_MIN	    7

struct gpu;

/* An evaluation interval, at whose end the load is held against a threshold. */
struct pm_interval {
	u64 elapsed_ns, busy_ns;
};

struct pm {
	u64 rc6_ns, busy_ns;
	struct pm_interval up, down;
	u32 frequency, top_frequency;	      /* in any one unit; 0 until the driver asks for one */
	u16 ring_frequencies[PM_FREQUENCIES]; /* pcode's table, for each of the GPU's */
};

/* Hooks the registers. */
void pm_init(struct gpu *gpu);

/* Accounts for @ns in the present state, and raises any interrupt that is then due. */
void pm_advance(struct gpu *gpu, u64 ns);

/* When the next interval that may interrupt ends, or NEVER. */
u64 pm_deadline(const struct gpu *gpu);

/* Whether the GT is in RC6: the driver allows it, no engine has work, and nothing holds forcewake.
 */
bool pm_in_rc6(const struct gpu *gpu);
