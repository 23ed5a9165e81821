/* SPDX-License-Identifier: MIT */
/* Reading what the GGTT maps, as an engine would see it. Needs the probe. */
#pragma once

#include "lib/device.h"

/* Whether the page at a DMA address is in stolen memory. */
bool gtt_is_stolen(const struct gtt_device *dev, uint64_t page);

/*
 * Read whole dwords at a GGTT address. Returns false if an entry is not valid, or leads neither to
 * system memory nor, from within the aperture, to stolen memory.
 */
bool gtt_global_read(struct gtt_device *dev, uint64_t address, void *buffer, size_t bytes);

/*
 * The @count dwords that come before offset @tail in the ring of @size bytes at @start, oldest
 * first. They need not begin with a command. Returns false as above.
 */
bool gtt_ring_history(struct gtt_device *dev, uint64_t start, uint64_t size, uint32_t tail,
		      uint32_t *dwords, size_t count);
