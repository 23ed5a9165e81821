/* SPDX-License-Identifier: MIT */
/* Fence registers, which show a tiled range of the aperture to the CPU as if it were linear. */
#pragma once

#include "lib/bo.h"
#include "lib/check.h"

/* An X tile fills a page. */
#define GTT_TILE_ROW_BYTES 512
#define GTT_TILE_ROWS	   8

struct gtt_fence {
	uint64_t address; /* in the GGTT */
	uint64_t size;
	uint32_t tiling; /* I915_TILING_*; with I915_TILING_NONE there is no fence */
	uint32_t stride;
};

#define GTT_MAX_FENCES 32

/* How many fence registers the GPU has. */
size_t gtt_fence_count(const struct gtt_device *dev);

/* The values of them all. Needs the probe. */
void gtt_fences_read(const struct gtt_device *dev, uint64_t values[GTT_MAX_FENCES]);

/* Just this fence reaches into its range; none does if the range is not tiled. Needs the probe. */
#define gtt_assert_fence(dev, wanted) gtt_assert_fence_at(GTT_HERE, dev, wanted)
void gtt_assert_fence_at(struct gtt_site site, const struct gtt_device *dev,
			 struct gtt_fence wanted);

/* The I915_BIT_6_SWIZZLE_* that the driver reports for a tiled object. */
uint32_t gtt_bo_swizzle(const struct gtt_bo *bo);

/* Where in memory the byte lies that a fence shows at @linear, both from its start. */
uint64_t gtt_fenced_offset(struct gtt_fence fence, uint32_t swizzle, uint64_t linear);

/*
 * Write to each page of the fence, which starts at @offset of the object, through the GTT mapping.
 * Each value must be in memory where the layout and that swizzle put it. Marks are left as they
 * are.
 */
#define gtt_assert_detiles(bo, fence, offset) gtt_assert_detiles_at(GTT_HERE, bo, fence, offset)
void gtt_assert_detiles_at(struct gtt_site site, struct gtt_bo *bo, struct gtt_fence fence,
			   uint64_t offset);
