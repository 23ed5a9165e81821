// SPDX-License-Identifier: MIT
/* Making the driver evict, and proving that it did. */
#include <errno.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "lib/batch.h"
#include "lib/check.h"
#include "lib/pressure.h"
#include "lib/probe.h"

#define VIEW_BYTES (GTT_VIEW_PAGES * GTT_PAGE)

/* The driver picks each victim at random, so many evictions are needed before every place has had
 * one. */
#define FLOOD_EXCESS (32 * VIEW_BYTES)
#define FLOOD_PASSES 24

/* Evicting an object from the GGTT also takes away the CPU's mapping of it, on every platform. */
static struct gtt_bo *bind_victim(struct gtt_device *dev)
{
	struct gtt_bo *victim = gtt_bo_create(dev, GTT_PAGE);

	gtt_bo_fault_in(victim);
	return victim;
}

static bool is_evicted(struct gtt_bo *victim)
{
	return gtt_bo_aperture_address(victim, 0) == GTT_NO_ADDRESS;
}

static void assert_evicted(struct gtt_bo *victim, const char *pressure)
{
	gtt_assert(is_evicted(victim),
		   "%s did not evict the idle object at 0x%08" PRIx64 " of the GGTT", pressure,
		   victim->global_address);
	gtt_bo_close(victim);
}

/* Execbuffer empties the address space before it gives up on an object. */
static void ask_for_everything(struct gtt_device *dev)
{
	struct gtt_bo *victim = bind_victim(dev);
	struct gtt_bo *giant = gtt_bo_create(dev, GTT_PAGE);

	giant->padded_size = dev->size[GTT_GLOBAL] - GTT_PAGE;
	gtt_assert_errno(__gtt_exec_touch(dev, dev->engines, giant), ENOSPC,
			 "execbuffer of an object padded to the size of the GGTT");
	gtt_bo_close(giant);
	assert_evicted(victim, "a full address space");
}

static void flood_aperture(struct gtt_device *dev)
{
	struct gtt_bo *flood = gtt_bo_create(dev, gtt_probe_info("aperture_bytes") + FLOOD_EXCESS);
	size_t evicted = 0;

	for (int pass = 0; pass < FLOOD_PASSES; pass++) {
		for (uint64_t offset = 0; offset < flood->size; offset += VIEW_BYTES) {
			if (gtt_bo_aperture_address(flood, offset) != GTT_NO_ADDRESS)
				continue;
			(void)*gtt_bo_aperture(flood, offset);
			evicted += pass > 0;
		}
	}
	gtt_assert(evicted, "an object larger than the aperture is mapped by it all at once");
	gtt_bo_close(flood);
}

void gtt_press_ggtt(struct gtt_device *dev)
{
	if (dev->platform->gen < 8)
		ask_for_everything(dev);
	else
		flood_aperture(dev);
	gtt_settle(dev);
}

void gtt_bo_set_purgeable(struct gtt_bo *bo)
{
	struct drm_i915_gem_madvise advice = { .handle = bo->handle, .madv = I915_MADV_DONTNEED };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MADVISE, &advice);
}

static void shrink(struct gtt_device *dev)
{
	gtt_drop_caches(dev, GTT_DROP_RETIRE | GTT_DROP_BOUND | GTT_DROP_UNBOUND);
}

void gtt_press_memory(struct gtt_device *dev)
{
	struct gtt_bo *victim = bind_victim(dev);

	/* The shrinker spares bound objects while the GPU sleeps. */
	int awake = gtt_hold_forcewake(dev);

	gtt_bo_set_purgeable(victim);

	/*
	 * It passes over what one of the driver's workers has locked, which on Cherryview may be a
	 * whole table. So it comes again when they have finished.
	 */
	shrink(dev);
	gtt_wait_for((gtt_settle(dev), shrink(dev), is_evicted(victim)), GTT_SETTLE_SECONDS);
	close(awake);
	assert_evicted(victim, "the shrinker");
	gtt_settle(dev);
}

bool gtt_can_swap(void)
{
	struct sysinfo system;

	return gtt_applies(!sysinfo(&system) && system.freeswap,
			   "pages that go to swap: there is none");
}
