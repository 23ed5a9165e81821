// SPDX-License-Identifier: MIT
/* Fence registers, as objects change and go. aperture.c has the fence that a page fault sets. */
#include <errno.h>
#include <signal.h>

#include "lib/gtt.h"
#include "lib/kms/all.h"

#define OBJECT_BYTES (12 * GTT_PAGE)
#define STRIDE	     1536 /* 12 pages are a whole number of tile rows, X or Y */

static struct gtt_fence fence_of(const struct gtt_bo *bo, uint32_t tiling, uint32_t stride)
{
	uint64_t row = (uint64_t)stride * (tiling == I915_TILING_X ? 8 : 32);
	uint64_t size = tiling == I915_TILING_NONE ? bo->size : (bo->size + row - 1) / row * row;

	return (struct gtt_fence){ bo->global_address, size, tiling, stride };
}

static struct gtt_bo *create_fenced(struct gtt_device *dev)
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

	gtt_bo_set_tiling(bo, I915_TILING_X, STRIDE);
	gtt_bo_fault_in(bo);
	return bo;
}

static void close_now(struct gtt_bo *bo)
{
	struct gtt_device *dev = bo->dev;

	gtt_bo_close(bo);
	gtt_settle(dev);
}

static void shrink(struct gtt_bo *bo)
{
	gtt_bo_set_purgeable(bo);
	gtt_drop_caches(bo->dev, GTT_DROP_BOUND | GTT_DROP_UNBOUND);
}

static void check_cleared(struct gtt_device *dev, void (*let_rest)(struct gtt_device *dev))
{
	static const struct {
		const char *name;
		void (*unbind)(struct gtt_bo *bo);
	} ways[] = { { "closed", close_now },
		     { "unbound by a change of cache level", gtt_bo_toggle_cache },
		     { "discarded", shrink } };

	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		struct gtt_bo *bo = create_fenced(dev), *successor;
		struct gtt_fence gone = fence_of(bo, I915_TILING_NONE, 0);

		gtt_case("the object is %s", ways[i].name);
		let_rest(dev);
		ways[i].unbind(bo);
		gtt_runtime_resume();

		/* The shrinker spares bound objects if that would wake the GPU. */
		if (ways[i].unbind == shrink)
			gtt_press_memory(dev);
		gtt_assert_fence(dev, gone);
		successor = gtt_bo_create_marked(dev, OBJECT_BYTES);
		gtt_bo_fault_in(successor);
		gtt_assert_detiles(successor, fence_of(successor, I915_TILING_NONE, 0), 0);
		close_now(successor);
	}
}

GTT_TEST(cleared_while_idle, .claim = "fence", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A fence is cleared when its object leaves a GPU that is idle, but not yet asleep.")
{
	check_cleared(dev, gtt_runtime_idle);
}

GTT_TEST(cleared_while_asleep, .claim = "fence", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A fence whose object left while the GPU slept does not come back when it wakes.")
{
	check_cleared(dev, gtt_runtime_suspend);
}

GTT_TEST(changed_while_asleep, .claim = "fence", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "After runtime suspend, a page fault sets the fence for the tiling of that moment.")
{
	struct gtt_bo *kept = create_fenced(dev), *changed = create_fenced(dev);

	gtt_runtime_suspend(dev);
	gtt_assert_eq(gtt_bo_aperture_address(kept, 0), GTT_NO_ADDRESS,
		      "the GGTT address behind a GTT mapping while the GPU sleeps");
	gtt_bo_set_tiling(changed, I915_TILING_Y, STRIDE);
	gtt_bo_fault_in(changed);
	gtt_bo_fault_in(kept);
	gtt_runtime_resume();

	gtt_assert_detiles(changed, fence_of(changed, I915_TILING_Y, STRIDE), 0);
	gtt_assert_detiles(kept, fence_of(kept, I915_TILING_X, STRIDE), 0);
	gtt_assert_fence(dev, fence_of(changed, I915_TILING_Y, STRIDE));
	gtt_assert_fence(dev, fence_of(kept, I915_TILING_X, STRIDE));
}

GTT_TEST(swizzle, .claim = "fence", .needs = GTT_NEEDS_PROBE,
	 .doc = "The aperture, the engines and the display all swizzle just as the driver reports.")
{
	struct gtt_bo *bo = create_fenced(dev);
	bool reported = gtt_bo_swizzle(bo) != I915_BIT_6_SWIZZLE_NONE;

	gtt_assert_detiles(bo, fence_of(bo, I915_TILING_X, STRIDE), 0);
	gtt_bo_set_tiling(bo, I915_TILING_Y, STRIDE);
	gtt_bo_fault_in(bo);
	gtt_assert_detiles(bo, fence_of(bo, I915_TILING_Y, STRIDE), 0);

	if (dev->platform->gen == 8 || !dev->platform->has_llc) {
		gtt_assert(!reported, "the driver reports a swizzle, which %s does not use",
			   dev->platform->title);
		return;
	}
	gtt_assert_eq(!!(gtt_register(TILECTL) & TILECTL_SWIZZLE), reported,
		      "the aperture's swizzle bit, in TILECTL,");
	gtt_assert_eq(!!(gtt_register(ARB_MODE) &
			 (dev->platform->gen == 6 ? ARB_MODE_SWIZZLE_SNB : ARB_MODE_SWIZZLE_IVB)),
		      reported, "the engines' swizzle bit, in ARB_MODE,");
	gtt_assert_eq(!!(gtt_register(DISP_ARB_CTL) & DISP_ARB_CTL_SWIZZLE), reported,
		      "the display's swizzle bit, in DISP_ARB_CTL,");
}

GTT_TEST(strides, .claim = "fence", .needs = GTT_NEEDS_PROBE,
	 .doc = "The driver takes just the strides that a fence can hold, and sets each rightly.")
{
	static const uint32_t strides[] = {
		0,	 64,	  128,	   384,	    512,     0x10200,
		0x20000, 0x20200, 0x40000, 0x40200, 0x80000, 0x80000000
	};
	const uint32_t widest = (dev->platform->gen == 6 ? 1024 : 2048) * FENCE_STRIDE_UNIT;
	struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);

	gtt_hold_forcewake(dev);
	for (uint32_t tiling = I915_TILING_X; tiling <= I915_TILING_Y; tiling++) {
		for (const uint32_t *stride = strides; stride < strides + ARRAY_SIZE(strides);
		     stride++) {
			struct drm_i915_gem_set_tiling set = { bo->handle, tiling, *stride };
			bool fits = *stride && *stride <= widest &&
				    *stride % (tiling == I915_TILING_X ? 512 : 128) == 0;

			gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SET_TILING, &set),
					 fits ? 0 : EINVAL,
					 "tiling %" PRIu32 " with stride %" PRIu32, tiling,
					 *stride);
			if (!fits)
				continue;
			gtt_bo_fault_in(bo);
			gtt_assert_fence(dev, fence_of(bo, tiling, *stride));
		}
	}
}

GTT_TEST(grows_with_stride, .claim = "fence", .needs = GTT_NEEDS_PROBE,
	 .doc = "An object moves if a new stride makes its fence too large for its place.")
{
	gtt_hold_forcewake(dev);
	for (int unbound = 0; unbound <= 1; unbound++) {
		struct gtt_bo *bo = create_fenced(dev), *neighbours[4];

		gtt_case("the stride changes while it is %s", unbound ? "unbound" : "bound");
		for (size_t i = 0; i < ARRAY_SIZE(neighbours); i++) {
			neighbours[i] = gtt_bo_create_marked(dev, OBJECT_BYTES);
			gtt_bo_fault_in(neighbours[i]);
		}
		for (int i = 0; unbound && i < 2; i++)
			gtt_bo_toggle_cache(bo);
		gtt_bo_set_tiling(bo, I915_TILING_Y, 3 * STRIDE);
		gtt_bo_fault_in(bo);
		gtt_assert_fence(dev, fence_of(bo, I915_TILING_Y, 3 * STRIDE));

		for (size_t i = 0; i < ARRAY_SIZE(neighbours); i++) {
			gtt_bo_fault_in(neighbours[i]);
			gtt_assert_fence(dev, fence_of(neighbours[i], I915_TILING_NONE, 0));
		}
	}
}

GTT_TEST(follows_execbuffer, .claim = "fence", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PROBE,
	 .doc = "An object that execbuffer moves, or binds first, is fenced only where that fits.")
{
	struct gtt_bo *bo = create_fenced(dev), *odd = gtt_bo_create_marked(dev, GTT_PAGE);
	struct gtt_fence old = fence_of(bo, I915_TILING_NONE, 0);

	gtt_hold_forcewake(dev);
	gtt_bo_place(bo, gtt_find_hole(dev, bo->size));
	gtt_exec_touch(dev, engine, bo);
	if (gtt_applies(gtt_is_alone(dev), "a freed fence, which another client may take"))
		gtt_assert_fence(dev, old);
	gtt_bo_fault_in(bo);
	gtt_assert_fence(dev, fence_of(bo, I915_TILING_X, STRIDE));

	gtt_case("execbuffer has given an object less room than its fence needs");
	gtt_bo_set_tiling(odd, I915_TILING_Y, STRIDE);
	gtt_bo_place(odd, old.address);
	odd->exec_flags |= EXEC_OBJECT_NEEDS_GTT;
	gtt_require(!__gtt_exec_touch(dev, engine, odd), "another client has taken the place");
	gtt_bo_fault_in(gtt_bo_create_marked(dev, GTT_PAGE));
	gtt_bo_fault_in(odd);
	gtt_assert_fence(dev, fence_of(odd, I915_TILING_Y, STRIDE));
	gtt_assert_scratch(dev, GTT_GLOBAL, odd->global_address + odd->size,
			   OBJECT_BYTES - odd->size);
}

GTT_TEST(taken_from_busy, .claim = "fence", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A page fault gets a fence even when a running batch uses every fenced object.")
{
	struct gtt_batch *spin = gtt_spin_begin(dev, gtt_engine(dev, GTT_BCS));
	struct gtt_bo *late;

	gtt_tolerate_spinning(dev, spin->engine);
	for (size_t i = 0; i < gtt_fence_count(dev); i++)
		gtt_batch_use(spin, create_fenced(dev));
	gtt_spin_launch(spin);

	late = create_fenced(dev);
	gtt_assert_fence(dev, fence_of(late, I915_TILING_X, STRIDE));
	gtt_spin_stop(spin);
	gtt_assert_detiles(late, fence_of(late, I915_TILING_X, STRIDE), 0);
}

static struct gtt_bo *crowd[GTT_MAX_FENCES + 1];
static size_t crowd_size;

static void tile_crowd(void)
{
	for (size_t i = 0; i < crowd_size; i++)
		gtt_bo_set_tiling(crowd[i], I915_TILING_Y, GTT_TILE_ROW_BYTES / 4);
}

static void report_refused_fault(int signal)
{
	gtt_fail("a page fault has failed, for want of a fence that others hold for a moment");
}

/* Not from a system call: under preempt=none its retries would starve the holders of the fences. */
static void take_fault(size_t number)
{
	*gtt_bo_aperture(crowd[number], 0) = 0;
}

static void untile_crowd(void)
{
	for (size_t i = 0; i < crowd_size; i++)
		gtt_bo_set_tiling(crowd[i], I915_TILING_NONE, 0);
}

GTT_TEST(all_pinned, .claim = "fence", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A page fault waits when other page faults have pinned every fence.")
{
	crowd_size = gtt_fence_count(dev) + 1;
	for (size_t i = 0; i < crowd_size; i++) {
		crowd[i] = gtt_bo_create(dev, GTT_PAGE);
		gtt_bo_fault_in(crowd[i]);
	}
	sigaction(SIGBUS, &(struct sigaction){ .sa_handler = report_refused_fault }, NULL);
	gtt_race_crowd(crowd_size, tile_crowd, take_fault, untile_crowd);
}

GTT_TEST(revoked_for_reset, .claim = "fence", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A reset may clear the fences, so each fenced mapping is taken away for it.")
{
	struct gtt_bo *bos[3];

	gtt_hold_forcewake(dev);
	for (size_t i = 0; i < ARRAY_SIZE(bos); i++)
		bos[i] = create_fenced(dev);
	gtt_reset(dev);
	for (size_t i = 0; i < ARRAY_SIZE(bos); i++) {
		gtt_assert(gtt_bo_aperture_address(bos[i], 0) == GTT_NO_ADDRESS,
			   "the CPU could use the mapping of 0x%08" PRIx64 " throughout the reset",
			   bos[i]->global_address);
		gtt_bo_fault_in(bos[i]);
		gtt_assert_detiles(bos[i], fence_of(bos[i], I915_TILING_X, STRIDE), 0);
	}
}

GTT_TEST(scanout, .claim = "fence", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A shown framebuffer keeps its tiling, and leaves no pin on a fence when it goes.")
{
	struct gtt_plane *primary = gtt_kms_light(dev, false)->planes;
	struct gtt_fb *linear = primary->fb;
	struct gtt_fb *first = gtt_fb_create(primary, (struct gtt_fb_shape){ .tiled = true });
	struct gtt_fb *tiled = gtt_fb_create(primary, (struct gtt_fb_shape){ .tiled = true });
	struct drm_i915_gem_set_tiling untile = { .handle = tiled->bo->handle };
	struct gtt_holdings before;

	/* Compression takes its own memory when it is first used. */
	gtt_plane_show(primary, first);
	gtt_plane_show(primary, linear);
	gtt_assert_let_go(first);
	before = gtt_holdings(dev);

	gtt_plane_show(primary, tiled);
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SET_TILING, &untile), EBUSY,
			 "changing the tiling of a framebuffer");
	gtt_bo_fault_in(tiled->bo);
	for (size_t i = 0; i <= gtt_fence_count(dev); i++)
		close_now(create_fenced(dev));
	gtt_assert_scanout(primary);
	gtt_bo_fault_in(tiled->bo);
	gtt_assert_fence(dev, fence_of(tiled->bo, I915_TILING_X, tiled->stride));

	gtt_plane_show(primary, linear);
	gtt_assert_no_leak(dev, &before);
}
