/* SPDX-License-Identifier: MIT */
/* The CPU's window on the start of the GGTT, through the fences and a TLB of its own. */
#pragma once

#include "sim/model/tlb.h"

#define MAX_POSTED_WRITES 16
#define MAX_FENCES	  32

struct gpu;

/* A write that has been translated, and is on its way to memory. */
struct posted_write {
	u8 *place;
	u64 data;
	unsigned int bytes;
};

struct aperture {
	struct tlb tlb;
	struct posted_write posted[MAX_POSTED_WRITES]; /* oldest first */
	unsigned int posted_count;
	bool overflowed; /* since the last drain, so that writes now go straight through */
	u64 drain_ns;	 /* when they arrive by themselves */

	/* Writes of registers are posted too, and an access to the aperture can overtake them. */
	u32 fences[MAX_FENCES][2]; /* as the aperture sees them */
	bool invalidation_posted;
	u64 catch_up_ns; /* when they arrive by themselves, or 0 */
};

/* Builds the TLB and hooks the fences. False if out of memory. */
bool aperture_init(struct gpu *gpu);

/* Copies up to 8 bytes between @data and the aperture. What cannot be reached is skipped. */
void aperture_access(struct gpu *gpu, u32 offset, void *data, unsigned int bytes, bool write);

/* Lets every posted write reach memory. */
void aperture_drain(struct aperture *aperture);

/* Empties the TLB at the next aperture_catch_up(). */
void aperture_post_invalidation(struct gpu *gpu);

/* Lets the posted writes of registers take effect, as a read of any register does. */
void aperture_catch_up(struct gpu *gpu);

/* Names a translation that the TLB still holds, although the GGTT has changed since. */
void aperture_check_fresh(struct gpu *gpu);

/* Does each of these if it is due. Returns when to call again, or NEVER. */
u64 aperture_tick(struct gpu *gpu);
