// SPDX-License-Identifier: MIT
/* What a pwrite through the aperture binds in the GGTT, during the copy and after it. */
#include <errno.h>
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/gtt.h"

#define OBJECT_BYTES (6 * GTT_PAGE)
#define STRIDE	     1536

/* Where a pwrite goes: from within one page to within another, with no mark written over. */
#define WRITE_OFFSET (GTT_PAGE + 0x7f8)
#define WRITE_BYTES  (3 * GTT_PAGE)
#define STALL_PAGE   3 /* of the object */

/* pwrite goes through the aperture if the CPU's way would need flushes, and the GPU is awake. */
static struct gtt_bo *create_for_pwrite(struct gtt_device *dev, enum gtt_cache cache)
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);

	/* Marked first, the object would count as dirty, and pwrite would go the CPU's way. */
	gtt_bo_set_cache(bo, cache);
	gtt_bo_mark(bo);
	gtt_hold_forcewake(dev);
	return bo;
}

/* What the object should hold after the pwrite, which takes its data from the same offsets. */
static char *create_source(struct gtt_bo *bo)
{
	char *source = gtt_map_pages(NULL, bo->size, MAP_PRIVATE);

	memcpy(source, gtt_bo_map(bo), bo->size);
	for (uint32_t offset = WRITE_OFFSET; offset < WRITE_OFFSET + WRITE_BYTES;
	     offset += sizeof(offset))
		if (offset % GTT_PAGE < GTT_MARK_OFFSET)
			memcpy(source + offset, &offset, sizeof(offset));
	return source;
}

static void pwrite_from(struct gtt_bo *bo, const char *source)
{
	const char *map = gtt_bo_map(bo);

	gtt_bo_pwrite(bo, WRITE_OFFSET, source + WRITE_OFFSET, WRITE_BYTES);
	gtt_bo_flush(bo, 0, bo->size);
	for (uint64_t offset = 0; offset < bo->size; offset++)
		if (map[offset] != source[offset])
			gtt_assert_eq((uint8_t)map[offset], (uint8_t)source[offset],
				      "after a pwrite, byte 0x%" PRIx64 " of the object", offset);
}

static bool leads_to(struct gtt_device *dev, uint64_t pte, const struct gtt_bo *bo, uint64_t page)
{
	struct gtt_mark mark;

	return pte != gtt_scratch_pte(dev, GTT_GLOBAL) &&
	       !gtt_mark_at(gtt_pte_page(dev, GTT_GLOBAL, pte), &mark) && mark.object == bo->id &&
	       mark.page == page;
}

/* Find pages of an object in the aperture. Stale entries will hardly lead to both ends. */
static struct gtt_binding find_in_aperture(struct gtt_device *dev, const struct gtt_bo *bo,
					   uint64_t first_page, uint64_t pages)
{
	size_t count = gtt_probe_info("aperture_bytes") / GTT_PAGE;
	uint64_t *ptes = gtt_ptes(dev, GTT_GLOBAL, 0, count);
	struct gtt_binding binding = gtt_binding_of(bo, 0);

	binding.first_page = first_page;
	binding.pages = pages;
	for (size_t i = 0; i + pages <= count; i++) {
		if (!leads_to(dev, ptes[i], bo, first_page) ||
		    !leads_to(dev, ptes[i + pages - 1], bo, first_page + pages - 1))
			continue;
		binding.address[GTT_GLOBAL] = i * GTT_PAGE;
		gtt_assert_bound(dev, GTT_GLOBAL, binding);
		free(ptes);
		return binding;
	}
	gtt_require(gtt_is_alone(dev), "other clients have left pwrite no room in the aperture");
	gtt_fail("for a pwrite, the aperture does not map pages %" PRIu64 " to %" PRIu64
		 " of the object",
		 first_page, first_page + pages - 1);
}

GTT_TEST(binds_whole_object, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "A pwrite to an uncached object binds it in the GGTT alone, and leaves no pin.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);
	struct gtt_binding binding;

	pwrite_from(bo, create_source(bo));
	binding = find_in_aperture(dev, bo, 0, bo->size / GTT_PAGE);
	gtt_assert_absent(dev, GTT_PPGTT, bo);
	gtt_assert_discardable(bo);
	if (gtt_sees_unbinding(dev))
		gtt_assert_released(dev, GTT_GLOBAL, binding);
}

GTT_TEST(cached_binds_nothing, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "A pwrite to a cached object goes the CPU's way, and binds nothing.")
{
	struct gtt_snapshot *before = gtt_snapshot_take(dev, GTT_GLOBAL);
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_LLC);

	pwrite_from(bo, create_source(bo));
	gtt_assert_not_added(before, bo);
	gtt_assert_absent(dev, GTT_PPGTT, bo);
}

/* Take a page of the source away. Whoever reads it next waits until it is given back. */
static int withhold_page(char *page)
{
	int fd = syscall(SYS_userfaultfd, O_CLOEXEC);
	struct uffdio_api api = { .api = UFFD_API };
	struct uffdio_register watch = { .range = { (uintptr_t)page, GTT_PAGE },
					 .mode = UFFDIO_REGISTER_MODE_MISSING };

	gtt_check_shortage(fd < 0 ? errno : 0, "userfaultfd");
	gtt_require(fd >= 0, "holding a pwrite up needs userfaultfd: %s", strerror(errno));
	gtt_set_up(!ioctl(fd, UFFDIO_API, &api) && !ioctl(fd, UFFDIO_REGISTER, &watch) &&
			   !madvise(page, GTT_PAGE, MADV_DONTNEED),
		   "cannot withhold a page: %s", strerror(errno));
	return fd;
}

/* Do the pwrite, and while it waits for the data for STALL_PAGE have a child run @look. */
static void pwrite_watched(struct gtt_bo *bo, void (*look)(struct gtt_device *, struct gtt_bo *))
{
	char *source = create_source(bo), *page = source + STALL_PAGE * GTT_PAGE;
	static char data[GTT_PAGE];
	struct uffdio_copy give = { (uintptr_t)page, (uintptr_t)data, GTT_PAGE };
	struct uffd_msg waiting;
	int fd, child;

	memcpy(data, page, GTT_PAGE);
	fd = withhold_page(page);
	child = gtt_fork();
	if (!child) {
		gtt_set_up(read(fd, &waiting, sizeof(waiting)) > 0,
			   "cannot wait for the pwrite: %s", strerror(errno));
		look(gtt_open(), bo);
		gtt_set_up(!ioctl(fd, UFFDIO_COPY, &give), "cannot give a page back: %s",
			   strerror(errno));
		exit(GTT_EXIT_SUCCESS);
	}
	/* Leave the child the only descriptor: if it dies, the pwrite goes on and does not hang. */
	close(fd);
	pwrite_from(bo, source);
	gtt_join(child);
}

static void press_on(struct gtt_device *dev, struct gtt_binding binding)
{
	gtt_case("eviction pressure during the pwrite");
	gtt_press_memory(dev);
	gtt_press_ggtt(dev);
	gtt_assert_bound(dev, GTT_GLOBAL, binding);
}

static void look_at_object(struct gtt_device *dev, struct gtt_bo *bo)
{
	press_on(dev, find_in_aperture(dev, bo, 0, bo->size / GTT_PAGE));
}

GTT_TEST(pinned_during_copy, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "Nothing evicts an object while a pwrite is copying to it through the aperture.")
{
	pwrite_watched(create_for_pwrite(dev, GTT_CACHE_NONE), look_at_object);
}

static void look_at_slot(struct gtt_device *dev, struct gtt_bo *bo)
{
	struct gtt_binding slot = find_in_aperture(dev, bo, STALL_PAGE, 1);

	gtt_assert_absent(dev, GTT_PPGTT, bo);
	if (gtt_applies(dev->platform->gen < 8,
			"eviction pressure on a single entry of Gen8's GGTT"))
		press_on(dev, slot);
}

GTT_TEST(after_untiling, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "pwrite does not go through the fence that an object had while it was tiled.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);

	gtt_bo_set_tiling(bo, I915_TILING_X, STRIDE);
	gtt_bo_fault_in(bo);
	gtt_bo_set_tiling(bo, I915_TILING_NONE, 0);
	pwrite_from(bo, create_source(bo));
}

GTT_TEST(page_by_page, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "pwrite copies to a tiled object page by page, "
		"through one GGTT entry that then goes.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);

	gtt_bo_set_tiling(bo, I915_TILING_X, STRIDE);
	pwrite_watched(bo, look_at_slot);
	if (gtt_sees_unbinding(dev))
		gtt_assert_absent(dev, GTT_GLOBAL, bo);
	gtt_assert_discardable(bo);
}

static void look_at_slot_only(struct gtt_device *dev, struct gtt_bo *bo)
{
	find_in_aperture(dev, bo, STALL_PAGE, 1);
}

GTT_TEST(beyond_aperture, .claim = "pin-pwrite", .needs = GTT_NEEDS_ALIASING | GTT_NEEDS_PROBE,
	 .doc = "pwrite copies to an object beyond the aperture page by page, "
		"and does not move it.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);

	gtt_bo_place(bo, gtt_find_hole(dev, bo->size));
	gtt_exec_touch(dev, engine, bo);
	pwrite_watched(bo, look_at_slot_only);
	gtt_assert_mapped(dev, GTT_PPGTT, bo);
	gtt_assert_absent(dev, GTT_GLOBAL, bo);
}
