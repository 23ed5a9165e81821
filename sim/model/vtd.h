/* SPDX-License-Identifier: MIT */
/* VT-d's legacy-mode translation of the GPU's DMA, walked in the tables that the guest wrote. */
#pragma once

#include "sim/model/util.h"

#define IOTLB_ENTRIES 256

struct gpu;

struct iotlb_entry {
	u64 page;
	u64 leaf; /* physical address and permissions */
	u64 epoch;
};

struct vtd {
	bool root_known;
	u64 root;
	u64 epoch;
	struct iotlb_entry iotlb[IOTLB_ENTRIES];
};

/* Turns DMA *@address into a physical one. False if VT-d refuses the access. */
bool vtd_translate(struct gpu *gpu, u64 *address, bool write);

/* A quick test that spares a call of vtd_translate(). */
static inline bool vtd_is_off(const struct vtd *vtd)
{
	return vtd->root_known && !vtd->root;
}

/*
 * Forgets all translations. The model does not see the guest's invalidations, so it keeps none
 * beyond one access or time slice.
 */
static inline void vtd_flush(struct vtd *vtd)
{
	vtd->epoch++;
}
