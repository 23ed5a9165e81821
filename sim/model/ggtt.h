/* SPDX-License-Identifier: MIT */
/* The global GTT. */
#pragma once

#include "sim/model/util.h"

struct gpu;

/* Entry @index of the table, or 0 beyond its end. */
u64 ggtt_entry(const struct gpu *gpu, u64 index);

/* The mapping (see entry.h) of GGTT page number @page, as the table has it now. */
u64 ggtt_walk(const struct gpu *gpu, u64 page);

/* Claims the flush register. */
void ggtt_init(struct gpu *gpu);

/*
 * The 4 KiB page of memory behind GGTT @address, found through the table as it is now and through
 * VT-d, with no TLB. NULL if the entry is invalid, VT-d refuses (which raises a DMAR fault) or the
 * page is not RAM. The pointer is good until the caller returns.
 */
const void *ggtt_page(struct gpu *gpu, u64 address);
