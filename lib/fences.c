// SPDX-License-Identifier: MIT
/* Reading fence registers, and the layouts that they undo. */
#include <stdio.h>
#include <string.h>

#include "lib/fences.h"
#include "lib/probe.h"
#include "lib/registers.h"

#define FENCES_PER_READ 8
#define TEXT_MAX	96

/* With two memory channels, the GPU flips this address bit by a parity of higher ones. */
#define SWIZZLE_BIT 64

size_t gtt_fence_count(const struct gtt_device *dev)
{
	return gtt_param(dev, I915_PARAM_NUM_FENCES_AVAIL);
}

void gtt_fences_read(const struct gtt_device *dev, uint64_t values[GTT_MAX_FENCES])
{
	size_t count = gtt_fence_count(dev);

	gtt_assert(count <= GTT_MAX_FENCES, "the driver counts %zu fence registers", count);
	memset(values, 0, GTT_MAX_FENCES * sizeof(*values));
	for (size_t i = 0; i < count; i += FENCES_PER_READ)
		gtt_probe_read(GTT_PROBE_MMIO, FENCE_REG(i), &values[i],
			       FENCES_PER_READ * sizeof(*values));
}

static struct gtt_fence decode(uint64_t value)
{
	if (!(value & FENCE_VALID))
		return (struct gtt_fence){ .tiling = I915_TILING_NONE };
	return (struct gtt_fence){
		.address = value & FENCE_PAGE,
		.size = (value >> 32 & FENCE_PAGE) + GTT_PAGE - (value & FENCE_PAGE),
		.tiling = value & FENCE_TILING_Y ? I915_TILING_Y : I915_TILING_X,
		.stride = ((value >> 32 & FENCE_STRIDE) + 1) * FENCE_STRIDE_UNIT,
	};
}

static char *describe(struct gtt_fence fence, char text[TEXT_MAX])
{
	int length = snprintf(text, TEXT_MAX, "0x%08" PRIx64 " to 0x%08" PRIx64 ", ", fence.address,
			      fence.address + fence.size - 1);

	if (fence.tiling == I915_TILING_NONE)
		snprintf(text + length, TEXT_MAX - length, "no fence");
	else
		snprintf(text + length, TEXT_MAX - length, "%c-tiled, stride %" PRIu32,
			 fence.tiling == I915_TILING_Y ? 'Y' : 'X', fence.stride);
	return text;
}

static bool overlap(struct gtt_fence a, struct gtt_fence b)
{
	return a.address < b.address + b.size && b.address < a.address + a.size;
}

static bool equal(struct gtt_fence a, struct gtt_fence b)
{
	return a.address == b.address && a.size == b.size && a.tiling == b.tiling &&
	       a.stride == b.stride;
}

void gtt_assert_fence_at(struct gtt_site site, const struct gtt_device *dev,
			 struct gtt_fence wanted)
{
	bool missing = wanted.tiling != I915_TILING_NONE;
	char found_text[TEXT_MAX], wanted_text[TEXT_MAX];
	uint64_t values[GTT_MAX_FENCES];

	gtt_fences_read(dev, values);
	for (size_t i = 0; i < GTT_MAX_FENCES; i++) {
		struct gtt_fence found = decode(values[i]);

		if (!overlap(found, wanted))
			continue;
		if (!missing || !equal(found, wanted))
			gtt_fail_at(site,
				    "fence register %zu is wrong, or one too many\n"
				    "  0x%016" PRIx64 "  %s\n  %-18s  %s",
				    i, values[i], describe(found, found_text), "wanted",
				    describe(wanted, wanted_text));
		missing = false;
	}
	if (missing)
		gtt_fail_at(site, "no fence register covers a tiled range\n  wanted  %s",
			    describe(wanted, wanted_text));
}

/* A tile is a page: 8 rows of 512 bytes for X, and for Y 8 columns, each of 32 rows of 16 bytes. */
static uint64_t tiled_offset(struct gtt_fence fence, uint64_t linear)
{
	uint64_t x, y;

	if (fence.tiling == I915_TILING_NONE)
		return linear;
	x = linear % fence.stride;
	y = linear / fence.stride;
	if (fence.tiling == I915_TILING_X)
		return y / 8 * 8 * fence.stride + x / 512 * GTT_PAGE + y % 8 * 512 + x % 512;
	return y / 32 * 32 * fence.stride + x / 16 * 512 + y % 32 * 16 + x % 16;
}

uint32_t gtt_bo_swizzle(const struct gtt_bo *bo)
{
	struct drm_i915_gem_get_tiling get = { .handle = bo->handle };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_GET_TILING, &get);
	return get.swizzle_mode;
}

static uint64_t swizzled(uint32_t swizzle, uint64_t offset)
{
	switch (swizzle) {
	case I915_BIT_6_SWIZZLE_NONE:
		return offset;
	case I915_BIT_6_SWIZZLE_9:
		return offset ^ (offset >> 3 & SWIZZLE_BIT);
	case I915_BIT_6_SWIZZLE_9_10:
		return offset ^ ((offset >> 3 ^ offset >> 4) & SWIZZLE_BIT);
	default:
		gtt_fail("the driver reports swizzle %" PRIu32 ", which Gen6-8 do not have",
			 swizzle);
	}
}

uint64_t gtt_fenced_offset(struct gtt_fence fence, uint32_t swizzle, uint64_t linear)
{
	return swizzled(swizzle, tiled_offset(fence, linear));
}

void gtt_assert_detiles_at(struct gtt_site site, struct gtt_bo *bo, struct gtt_fence fence,
			   uint64_t offset)
{
	/* In no layout is this place of a page where it would be in another, or on a mark. */
	const uint64_t place = 0x6a4;
	static uint32_t value = 0x7e570000;
	uint32_t swizzle =
		fence.tiling == I915_TILING_NONE ? I915_BIT_6_SWIZZLE_NONE : gtt_bo_swizzle(bo);
	char text[TEXT_MAX];

	for (uint64_t linear = place; linear < fence.size; linear += GTT_PAGE) {
		volatile uint32_t *dword = gtt_bo_aperture(bo, offset + linear);
		uint64_t tiled = offset + gtt_fenced_offset(fence, swizzle, linear);

		*dword = ++value;
		gtt_bo_flush_aperture(bo);
		if (*dword == value && gtt_bo_read(bo, tiled) == value)
			continue;
		gtt_fail_at(site,
			    "a write to byte 0x%" PRIx64
			    " of a GTT mapping is not at byte 0x%" PRIx64
			    " of the object\n  wanted  %s",
			    offset + linear, tiled, describe(fence, text));
	}
}
