/* SPDX-License-Identifier: MIT */
/* The guest's RAM as the GPU reaches it. No other file turns an address into a pointer. */
#pragma once

#include "sim/model/device.h"

struct memory {
	struct ram_region regions[MAX_RAM_REGIONS];
	unsigned int region_count;
};

/* The page at physical @address, or NULL if that is not RAM. */
void *ram_page(const struct memory *memory, u64 address);

/*
 * The page at DMA @address, through VT-d where it translates. NULL, with a report, if VT-d
 * refuses or the page is not RAM. The pointer is good until the access or the slice ends.
 */
void *dma_page(struct gpu *gpu, u64 address, bool write);
