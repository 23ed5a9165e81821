// SPDX-License-Identifier: MIT
/* Counting pins and references, and asking kmemleak. */
#include <errno.h>
#include <linux/membarrier.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/batch.h"
#include "lib/fences.h"
#include "lib/file.h"
#include "lib/leaks.h"
#include "lib/pins.h"

#define KMEMLEAK	 "/sys/kernel/debug/kmemleak"
#define KMEMLEAK_HEADING "unreferenced object"
#define KMEMLEAK_MIN_AGE 5 /* seconds */

#define LET_GO_SECONDS 10

static const char *const holding_names[GTT_HOLDING_KINDS] = {
	[GTT_HOLDS_GGTT] = "pinned bytes of the GGTT",
	[GTT_HOLDS_OBJECTS] = "objects with pages",
	[GTT_HOLDS_USER_PAGES] = "pinned pages of users",
	[GTT_HOLDS_POWER] = "references to the device's power",
	[GTT_HOLDS_FENCES] = "pinned fences",
};

/* The number after @key in a text, which it then frees; or 0. */
static uint64_t number_in(char *text, const char *key)
{
	uint64_t number = 0;

	gtt_find_number(text ?: "", key, &number);
	free(text);
	return number;
}

/* With as many tiled objects as fences, one loses its mapping for each fence that is pinned. */
static uint64_t count_pinned_fences(struct gtt_device *dev)
{
	size_t count = gtt_fence_count(dev), pinned = 0;
	struct gtt_bo *bos[GTT_MAX_FENCES];

	for (size_t i = 0; i < count; i++) {
		bos[i] = gtt_bo_create(dev, GTT_PAGE);
		gtt_bo_set_tiling(bos[i], I915_TILING_X, GTT_TILE_ROW_BYTES);
		(void)*gtt_bo_aperture(bos[i], 0);
	}
	for (size_t i = 0; i < count; i++) {
		pinned += gtt_bo_aperture_address(bos[i], 0) == GTT_NO_ADDRESS;
		gtt_bo_close(bos[i]);
	}
	gtt_settle(dev);
	return pinned;
}

static uint64_t count_objects(struct gtt_device *dev)
{
	char *text = gtt_debugfs_read(dev, "i915_gem_objects");
	uint64_t count = strtoull(text, NULL, 10);

	free(text);
	return count;
}

static uint64_t count_held(struct gtt_device *dev, enum gtt_holding kind)
{
	switch (kind) {
	case GTT_HOLDS_GGTT:
		return gtt_pinned_bytes(dev);
	case GTT_HOLDS_OBJECTS:
		return count_objects(dev);
	case GTT_HOLDS_USER_PAGES:
		/* Each CPU keeps its latest changes to itself for a second. */
		__gtt_file_write("/proc/sys/vm/stat_refresh", "1");
		return number_in(gtt_file_read("/proc/vmstat"), "nr_foll_pin_acquired ") -
		       number_in(gtt_file_read("/proc/vmstat"), "nr_foll_pin_released ");
	case GTT_HOLDS_FENCES:
		return count_pinned_fences(dev);
	default:
		return number_in(gtt_debugfs_read(dev, "i915_runtime_pm_status"), "Usage count: ");
	}
}

static bool is_parked(struct gtt_device *dev)
{
	gtt_settle(dev);
	return gtt_file_has(dev->gpu.debugfs, "i915_runtime_pm_status", "GPU idle: yes");
}

static void wait_until_parked(struct gtt_device *dev)
{
	/* Gen7 holds on to the last context that it has rendered for. */
	if (dev->platform->gen == 7)
		gtt_exec_touch(dev, dev->engines, NULL);

	/* GTT_DROP_IDLE would wait for ever after such a leak. */
	gtt_assert(gtt_wait_for(is_parked(dev), LET_GO_SECONDS),
		   "with nothing to do, the GPU does not go idle: a reference to it has leaked");
	gtt_settle(dev);
}

struct gtt_holdings gtt_holdings(struct gtt_device *dev)
{
	struct gtt_holdings holdings = { .jiffies = number_in(gtt_file_read("/proc/timer_list"),
							      "\njiffies: ") };

	if (!gtt_is_alone(dev))
		return holdings;
	wait_until_parked(dev);

	/*
	 * Another CPU may still be in the interrupt that unpins the last context, whose image does
	 * not count as an object until then. This waits for a grace period, and so for that.
	 */
	syscall(SYS_membarrier, MEMBARRIER_CMD_GLOBAL, 0, 0);
	for (enum gtt_holding kind = 0; kind < GTT_HOLDING_KINDS; kind++)
		holdings.count[kind] = count_held(dev, kind);
	return holdings;
}

static void assert_no_more(struct gtt_device *dev, const struct gtt_holdings *before,
			   enum gtt_holding last)
{
	/* Something is always pinned, so without that the counts were not taken. */
	if (!gtt_applies(before->count[GTT_HOLDS_GGTT] && gtt_is_alone(dev),
			 "leaks, which other clients would hide"))
		return;

	wait_until_parked(dev);
	for (enum gtt_holding kind = 0; kind <= last; kind++) {
		uint64_t now = count_held(dev, kind);

		if (now > before->count[kind])
			gtt_assert(gtt_wait_for((gtt_settle(dev), now = count_held(dev, kind)) <=
							before->count[kind],
						LET_GO_SECONDS),
				   "the idle driver has leaked %s: it holds %" PRIu64
				   ", and held %" PRIu64,
				   holding_names[kind], now, before->count[kind]);
	}
}

void gtt_assert_no_leak(struct gtt_device *dev, const struct gtt_holdings *before)
{
	assert_no_more(dev, before, GTT_HOLDS_FENCES);
}

void gtt_assert_no_leaked_pin(struct gtt_device *dev, const struct gtt_holdings *before)
{
	assert_no_more(dev, before, GTT_HOLDS_USER_PAGES);
}

/* The offset of an object that lives is refused as another client's, and not as unknown. */
static bool offset_is_taken(struct gtt_device *dev, uint64_t mmap_offset)
{
	void *map = mmap(NULL, GTT_PAGE, PROT_READ, MAP_SHARED, dev->fd, mmap_offset);

	return map == MAP_FAILED ? errno == EACCES : munmap(map, GTT_PAGE);
}

void gtt_assert_freed(struct gtt_device *dev, uint64_t mmap_offset)
{
	if (offset_is_taken(dev, mmap_offset) &&
	    gtt_applies(gtt_is_alone(dev), "freed offsets, which other clients may take"))
		gtt_assert(gtt_wait_for((gtt_settle(dev), !offset_is_taken(dev, mmap_offset)),
					LET_GO_SECONDS),
			   "a closed object is never freed: a reference to it has leaked");
}

void gtt_assert_no_lost_memory(const struct gtt_holdings *before)
{
	char *reports, *report;
	uint64_t born;

	if (!gtt_applies(!__gtt_file_write(KMEMLEAK, "scan"), "lost memory, which needs kmemleak"))
		return;

	/* It reports a block that two scans have found unchanged, and that is old enough. */
	sleep(KMEMLEAK_MIN_AGE);
	gtt_set_up(!__gtt_file_write(KMEMLEAK, "scan"), "kmemleak refuses a second scan");
	reports = gtt_file_read(KMEMLEAK);
	gtt_set_up(reports, "cannot read " KMEMLEAK);

	for (char *rest = strstr(reports, KMEMLEAK_HEADING); (report = rest);) {
		rest = strstr(report + 1, KMEMLEAK_HEADING);
		if (rest)
			rest[-1] = '\0';
		gtt_find_number(report, "jiffies ", &born);
		gtt_assert(born < before->jiffies || !strstr(report, "i915"),
			   "the driver has lost memory: %s", report);
	}
	free(reports);
}
