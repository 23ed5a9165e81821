/* SPDX-License-Identifier: MIT */
/* Internal. Gen8 context images, which name a context's ring and its tables. Needs the probe. */
#pragma once

#include "lib/walk.h"

/* Every address but the PDPs is in the GGTT. */
struct gtt_image {
	const struct gtt_engine *engine;
	uint64_t address;
	uint64_t size;
	uint64_t ring;
	uint64_t ring_size;
	uint32_t ring_tail;
	uint64_t workaround_batch; /* 0 if there is none */
	uint64_t pdp[GTT_GEN8_PDPS];
	bool permanent; /* one of the driver's own; only gtt_images_find() can tell */
};

/* Returns false if no image starts at @address. */
bool gtt_image_read(struct gtt_device *dev, uint64_t address, struct gtt_image *image);

/* The images in the GGTT, from the top down, to be freed. A client's may have been unbound. */
struct gtt_image *gtt_images_find(struct gtt_device *dev, size_t *count);

/* Whether one of those is among several that look like the driver's context for moving memory. */
bool gtt_image_may_migrate(const struct gtt_image *image);

/* Where a client's latest request stores its seqno, or 0 if the ring does not show it. */
uint64_t gtt_image_timeline(struct gtt_device *dev, const struct gtt_image *image);

/* The address of @dev's image for an engine, on which a spinner of @dev must be running. */
uint64_t gtt_running_image(struct gtt_device *dev, const struct gtt_engine *engine);

/* Have walks and snapshots of @dev's PPGTT follow an image's tables. False if there is no image. */
bool gtt_follow_image(struct gtt_device *dev, uint64_t address);
