// SPDX-License-Identifier: MIT
/* What the CPU's use of the aperture binds in the GGTT: faults in GTT mappings, and pwrite. */
#include <errno.h>
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/fences.h"
#include "lib/gtt.h"
#include "lib/pins.h"

#define OBJECT_BYTES (12 * GTT_PAGE)
#define STRIDE	     1536 /* 12 pages are a whole number of tile rows, X or Y */
#define VIEW_PAGES   256  /* of a partial view, rounded up to whole tile rows */
#define VALUE	     0x600dcafe

static struct gtt_fence fence_of(const struct gtt_bo *bo, uint32_t tiling, uint32_t stride)
{
	return (struct gtt_fence){ bo->global_address, bo->size, tiling, stride };
}

static void assert_in_no_ppgtt(struct gtt_device *dev, const struct gtt_bo *bo)
{
	if (dev->ppgtt_type != GTT_PPGTT_NONE)
		gtt_assert_absent(dev, GTT_PPGTT, bo);
}

/* The CPU's mapping of each page of a view leads to its entry, and that entry to the page. */
static void assert_view(struct gtt_bo *bo, struct gtt_binding view)
{
	gtt_assert_bound(bo->dev, GTT_GLOBAL, view);
	for (uint64_t i = 0; i < view.pages; i++) {
		uint64_t page = view.first_page + i;

		gtt_assert_eq(gtt_bo_aperture_address(bo, page * GTT_PAGE),
			      view.address[GTT_GLOBAL] + i * GTT_PAGE,
			      "the GGTT address behind page %" PRIu64 " of a GTT mapping", page);
	}
}

static struct gtt_binding fault_in(struct gtt_bo *bo)
{
	struct gtt_binding whole;

	gtt_bo_fault_in(bo);
	whole = gtt_binding_of(bo, GTT_IN(GTT_GLOBAL));
	whole.address[GTT_GLOBAL] = bo->global_address;
	assert_view(bo, whole);
	return whole;
}

static void assert_revoked(struct gtt_bo *bo, const char *event)
{
	for (uint64_t offset = 0; offset < bo->size; offset += GTT_PAGE) {
		uint64_t address = gtt_bo_aperture_address(bo, offset);

		if (address != GTT_NO_ADDRESS)
			gtt_fail_entry(bo->dev, GTT_GLOBAL, address, "no mapping for the CPU",
				       "after %s, byte 0x%" PRIx64
				       " of a GTT mapping still leads to 0x%08" PRIx64,
				       event, offset, address);
	}
}

static void assert_let_go(struct gtt_bo *bo, struct gtt_binding binding)
{
	gtt_assert_discardable(bo);
	if (bo->dev->clears_ggtt)
		gtt_assert_released(bo->dev, GTT_GLOBAL, binding);
}

GTT_TEST(fault_binds, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "A fault binds the whole object in the GGTT alone, at its own cache level.")
{
	static const enum gtt_cache levels[] = { GTT_CACHE_NONE, GTT_CACHE_LLC, GTT_CACHE_WT };

	for (size_t i = 0; i < ARRAY_SIZE(levels); i++) {
		struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

		gtt_case("cache level %d, first touched in its last page", levels[i]);
		gtt_bo_set_cache(bo, levels[i]);
		if (!gtt_bo_can_fault_in(bo))
			continue;
		(void)*gtt_bo_aperture(bo, bo->size - GTT_PAGE);
		fault_in(bo);
		assert_in_no_ppgtt(dev, bo);
		gtt_assert_detiles(bo, fence_of(bo, I915_TILING_NONE, 0), 0);
	}
}

GTT_TEST(fault_leaves_no_pin, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "The pin lasts only as long as the fault, for linear and for tiled objects.")
{
	for (uint32_t tiling = I915_TILING_NONE; tiling <= I915_TILING_X; tiling++) {
		struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

		gtt_case("tiling %" PRIu32, tiling);
		gtt_bo_set_tiling(bo, tiling, STRIDE);
		assert_let_go(bo, fault_in(bo));
		assert_revoked(bo, "the shrinker has run");
	}
}

/* A change of cache level unbinds on every platform, and leaves the contents alone. */
static void unbind(struct gtt_bo *bo)
{
	enum gtt_cache cache = bo->cache;

	gtt_bo_set_cache(bo, cache == GTT_CACHE_NONE ? GTT_CACHE_LLC : GTT_CACHE_NONE);
	gtt_bo_set_cache(bo, cache);
}

static void evict_by_placement(struct gtt_bo *bo)
{
	struct gtt_bo *intruder = gtt_bo_create(bo->dev, GTT_PAGE);

	gtt_bo_place(intruder, bo->global_address + bo->size - GTT_PAGE);
	gtt_exec_touch(bo->dev, bo->dev->engines, intruder);
	gtt_bo_close(intruder);
}

static void evict_by_pressure(struct gtt_bo *bo)
{
	gtt_press_ggtt(bo->dev);
}

static void check_revocation(struct gtt_device *dev, void (*evict)(struct gtt_bo *bo),
			     const char *event)
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_bo *successor = gtt_bo_create_marked(dev, OBJECT_BYTES);
	int awake = gtt_hold_forcewake(dev);

	gtt_case("%s", event);
	gtt_bo_set_tiling(bo, I915_TILING_X, STRIDE);
	fault_in(bo);
	evict(bo);
	assert_revoked(bo, event);
	if (gtt_is_alone(dev))
		gtt_assert_fence(dev, fence_of(bo, I915_TILING_NONE, 0));

	/* The lowest free place is taken first, which as a rule is the one just given up. */
	gtt_settle(dev);
	fault_in(successor);
	gtt_assert_detiles(successor, fence_of(successor, I915_TILING_NONE, 0), 0);
	fault_in(bo);
	gtt_assert_detiles(bo, fence_of(bo, I915_TILING_X, STRIDE), 0);
	close(awake);
}

GTT_TEST(unbind_revokes, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "Unbinding takes away an object's GTT mapping and fence, until the next fault.")
{
	check_revocation(dev, unbind, "a change of cache level");
}

GTT_TEST(eviction_revokes, .claim = "pin-fault", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PROBE,
	 .doc = "Eviction takes away an object's GTT mapping and fence, until the next fault.")
{
	check_revocation(dev, evict_by_placement, "eviction by an object placed over it");
	check_revocation(dev, evict_by_pressure, "eviction pressure");
}

GTT_TEST(
	fault_moves_into_aperture, .claim = "pin-fault", .gens = GTT_GEN6 | GTT_GEN7,
	.needs = GTT_NEEDS_PROBE,
	.doc = "A fault moves a small object that is beyond the aperture, and clears its old place.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding before;

	gtt_bo_place(bo, gtt_find_hole(dev, bo->size));
	gtt_exec_touch(dev, engine, bo);
	before = gtt_binding_of(bo, GTT_IN(dev->exec_table));
	gtt_settle(dev);

	fault_in(bo);
	gtt_assert_released(dev, dev->exec_table, before);
	assert_in_no_ppgtt(dev, bo);
}

/* The driver binds views of an object that is beyond the aperture, or would take half of it. */
static struct gtt_bo *create_unmappable(struct gtt_device *dev, uint64_t pages)
{
	uint64_t size = pages * GTT_PAGE;
	struct gtt_bo *bo;

	if (dev->platform->gen == 8)
		return gtt_bo_create_marked(dev, gtt_probe_info("aperture_bytes") / 2 + size);
	bo = gtt_bo_create_marked(dev, size);
	gtt_bo_place(bo, gtt_find_hole(dev, size));
	gtt_exec_touch(dev, dev->engines, bo);
	return bo;
}

/* Touch a page, and check the view that the driver makes for it. */
static struct gtt_binding fault_in_view(struct gtt_bo *bo, uint64_t page, uint64_t view_pages)
{
	struct gtt_binding view = gtt_binding_of(bo, 0);
	uint64_t left;

	gtt_case("a fault in page %" PRIu64 " of %" PRIu64, page, view.pages);
	view.first_page = page - page % view_pages;
	left = view.pages - view.first_page;
	view.pages = left < view_pages ? left : view_pages;

	(void)*gtt_bo_aperture(bo, page * GTT_PAGE);
	view.address[GTT_GLOBAL] = gtt_bo_aperture_address(bo, view.first_page * GTT_PAGE);
	gtt_assert(view.address[GTT_GLOBAL] != GTT_NO_ADDRESS,
		   "the fault has not mapped page %" PRIu64 ", where its view begins",
		   view.first_page);
	assert_view(bo, view);
	if (bo->dev->ppgtt_type == GTT_PPGTT_ALIASING)
		gtt_assert_scratch(bo->dev, GTT_PPGTT, view.address[GTT_GLOBAL],
				   view.pages * GTT_PAGE);
	return view;
}

static void assert_not_mapped(struct gtt_bo *bo, uint64_t page)
{
	gtt_assert_eq(gtt_bo_aperture_address(bo, page * GTT_PAGE), GTT_NO_ADDRESS,
		      "the GGTT address behind page %" PRIu64 ", which is outside the view,", page);
}

/* Every page's way through the GGTT is known by now, so a few at each end are enough. */
static void assert_view_detiles(struct gtt_bo *bo, struct gtt_binding view, uint32_t tiling)
{
	struct gtt_fence fence = { view.address[GTT_GLOBAL], OBJECT_BYTES, tiling, STRIDE };

	gtt_assert_detiles(bo, fence, view.first_page * GTT_PAGE);
	gtt_assert_detiles(bo, fence, (view.first_page + view.pages) * GTT_PAGE - OBJECT_BYTES);
}

GTT_TEST(
	partial_views, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	.doc = "An object that cannot be in the aperture is bound there in views, as it is touched.")
{
	struct gtt_bo *bo = create_unmappable(dev, 4 * VIEW_PAGES + 21);
	const uint64_t pages[] = { 2 * VIEW_PAGES + 77, 0, bo->size / GTT_PAGE - 1 };
	struct gtt_binding views[ARRAY_SIZE(pages)];

	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		views[i] = fault_in_view(bo, pages[i], VIEW_PAGES);
		assert_view_detiles(bo, views[i], I915_TILING_NONE);
		assert_not_mapped(bo, 2 * VIEW_PAGES - 1);
		assert_not_mapped(bo, 3 * VIEW_PAGES);
	}
	if (dev->platform->gen < 8)
		gtt_assert_mapped(dev, dev->exec_table, bo);

	gtt_case("the object is discarded");
	gtt_assert_discardable(bo);
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		assert_not_mapped(bo, pages[i]);
		if (dev->clears_ggtt)
			gtt_assert_released(dev, GTT_GLOBAL, views[i]);
	}
}

GTT_TEST(partial_views_tiled, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "A view of a tiled object is whole tile rows, and has a fence of its own.")
{
	struct gtt_bo *bo = create_unmappable(dev, 4 * VIEW_PAGES);

	gtt_hold_forcewake(dev);
	for (uint32_t tiling = I915_TILING_X; tiling <= I915_TILING_Y; tiling++) {
		uint64_t row_pages = STRIDE * (tiling == I915_TILING_X ? 8 : 32) / GTT_PAGE;
		uint64_t view_pages = (VIEW_PAGES + row_pages - 1) / row_pages * row_pages;
		struct gtt_fence fence = { .tiling = tiling, .stride = STRIDE };
		struct gtt_binding view;

		gtt_bo_set_tiling(bo, tiling, STRIDE);
		view = fault_in_view(bo, tiling * view_pages + 5, view_pages);
		fence.address = view.address[GTT_GLOBAL];
		fence.size = view.pages * GTT_PAGE;
		gtt_assert_fence(dev, fence);
		assert_view_detiles(bo, view, tiling);
	}
}

GTT_TEST(
	trimmed_mapping, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	.doc = "With both ends of a GTT mapping unmapped, a fault maps the right pages and no more.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding middle = gtt_binding_of(bo, 0);
	char *map = (char *)gtt_bo_aperture(bo, 0);

	/* Keep the addresses, so that nothing else can be mapped there. */
	middle.first_page = 3;
	middle.pages -= 2 * middle.first_page;
	for (uint64_t offset = 0; offset < bo->size;
	     offset += (middle.first_page + middle.pages) * GTT_PAGE)
		gtt_assert(mmap(map + offset, middle.first_page * GTT_PAGE, PROT_NONE,
				MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED,
			   "cannot replace part of a mapping: %s", strerror(errno));

	(void)*gtt_bo_aperture(bo, (middle.first_page + 1) * GTT_PAGE);
	middle.address[GTT_GLOBAL] = gtt_bo_aperture_address(bo, middle.first_page * GTT_PAGE);
	gtt_assert(middle.address[GTT_GLOBAL] != GTT_NO_ADDRESS,
		   "the fault has not mapped the first page that is left");
	assert_view(bo, middle);
}

GTT_TEST(fault_snooped, .claim = "pin-fault",
	 .doc = "A fault in a cached object works with an LLC, and without one raises SIGBUS.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);
	volatile uint32_t *dword = gtt_bo_aperture(bo, 0);
	int child, status = 0;

	gtt_bo_set_cache(bo, GTT_CACHE_LLC);
	gtt_bo_write(bo, 0, VALUE);
	child = gtt_fork();
	if (!child) {
		setrlimit(RLIMIT_CORE, &(struct rlimit){ 0 });
		_exit(*dword != VALUE);
	}
	waitpid(child, &status, 0);
	gtt_assert_eq(
		status & ~WCOREFLAG, dev->platform->has_llc ? 0 : SIGBUS,
		"the wait status of a process that reads a cached object through the aperture");
}

GTT_TEST(
	fence_follows_tiling, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	.doc = "A fault gives a tiled object a fence that fits it, and follows a change of tiling.")
{
	static const struct {
		uint32_t tiling, stride;
	} layouts[] = {
		{ I915_TILING_X, STRIDE }, { I915_TILING_Y, STRIDE }, { I915_TILING_Y, 384 },
		{ I915_TILING_NONE, 0 },   { I915_TILING_X, 6144 },
	};
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

	gtt_hold_forcewake(dev);
	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		struct gtt_fence fence;

		gtt_case("tiling %" PRIu32 ", stride %" PRIu32, layouts[i].tiling,
			 layouts[i].stride);
		gtt_bo_set_tiling(bo, layouts[i].tiling, layouts[i].stride);
		assert_revoked(bo, "a change of tiling");
		fault_in(bo);
		fence = fence_of(bo, layouts[i].tiling, layouts[i].stride);
		gtt_assert_fence(dev, fence);
		gtt_assert_detiles(bo, fence, 0);
	}
}

GTT_TEST(
	fence_covers_last_row, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	.doc = "A fence reaches to the end of a last, partial tile row, and no object lies under it.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES + GTT_PAGE);
	struct gtt_bo *neighbour = gtt_bo_create_marked(dev, GTT_PAGE);
	struct gtt_fence fence;

	gtt_hold_forcewake(dev);
	gtt_bo_set_tiling(bo, I915_TILING_Y, STRIDE);
	fault_in(bo);
	fault_in(neighbour);
	fence = fence_of(bo, I915_TILING_Y, STRIDE);
	fence.size = 2 * OBJECT_BYTES;
	gtt_assert_fence(dev, fence);
	gtt_assert_fence(dev, fence_of(neighbour, I915_TILING_NONE, 0));
	if (dev->clears_ggtt)
		gtt_assert_scratch(dev, GTT_GLOBAL, fence.address + bo->size,
				   fence.size - bo->size);
}

GTT_TEST(fences_run_out, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "With more tiled objects than fences, one that loses its fence loses its mapping.")
{
	const size_t count = gtt_fence_count(dev) + 2;
	struct gtt_bo **bos = gtt_calloc(count, sizeof(*bos));
	const uint32_t stride = 256;

	for (size_t i = 0; i < count; i++) {
		bos[i] = gtt_bo_create(dev, 2 * GTT_PAGE);
		gtt_bo_set_tiling(bos[i], I915_TILING_Y, stride);
		gtt_bo_fault_in(bos[i]);
	}
	assert_revoked(bos[0], "its fence has gone to another object");

	for (size_t i = 0; i < count; i++) {
		gtt_case("object %zu of %zu", i, count);
		gtt_assert_detiles(bos[i], fence_of(bos[i], I915_TILING_Y, stride), 0);
	}
}

/* Where a pwrite goes: from within one page to within another, with no mark written over. */
#define WRITE_OFFSET (GTT_PAGE + 0x7f8)
#define WRITE_BYTES  (3 * GTT_PAGE)
#define STALL_PAGE   3 /* of the object */

/* pwrite goes through the aperture if the CPU's way would need flushes, and the GPU is awake. */
static struct gtt_bo *create_for_pwrite(struct gtt_device *dev, enum gtt_cache cache)
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct drm_i915_gem_set_domain cpu = { bo->handle, I915_GEM_DOMAIN_CPU,
					       I915_GEM_DOMAIN_CPU };
	struct drm_i915_gem_set_domain gtt = { bo->handle, I915_GEM_DOMAIN_GTT };

	/* Leaving the CPU's domain flushes the object, and the driver then knows it to be clean. */
	gtt_bo_set_cache(bo, cache);
	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SET_DOMAIN, &cpu);
	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SET_DOMAIN, &gtt);
	gtt_hold_forcewake(dev);
	return bo;
}

/* What the object should hold after the pwrite, which takes its data from the same offsets. */
static char *create_source(struct gtt_bo *bo)
{
	char *source =
		mmap(NULL, bo->size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	gtt_assert(source != MAP_FAILED, "out of memory");
	memcpy(source, gtt_bo_map(bo), bo->size);
	for (uint32_t offset = WRITE_OFFSET; offset < WRITE_OFFSET + WRITE_BYTES;
	     offset += sizeof(offset))
		if (offset % GTT_PAGE < GTT_MARK_OFFSET)
			memcpy(source + offset, &offset, sizeof(offset));
	return source;
}

static void pwrite_from(struct gtt_bo *bo, const char *source)
{
	struct drm_i915_gem_pwrite pwrite = {
		.handle = bo->handle,
		.offset = WRITE_OFFSET,
		.size = WRITE_BYTES,
		.data_ptr = (uintptr_t)source + WRITE_OFFSET,
	};
	const char *map = gtt_bo_map(bo);

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_PWRITE, &pwrite);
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

/* Find pages of an object in the aperture. A stale entry may lead to one, but hardly to both ends.
 */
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

GTT_TEST(pwrite_binds, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "A pwrite to an uncached object binds it in the GGTT alone, and leaves no pin.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);
	struct gtt_binding binding;

	pwrite_from(bo, create_source(bo));
	binding = find_in_aperture(dev, bo, 0, bo->size / GTT_PAGE);
	assert_in_no_ppgtt(dev, bo);
	assert_let_go(bo, binding);
}

static void assert_not_in_ggtt(struct gtt_device *dev, const struct gtt_bo *bo)
{
	if (dev->clears_ggtt)
		gtt_assert_absent(dev, GTT_GLOBAL, bo);
}

GTT_TEST(pwrite_cached, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "A pwrite to a cached object goes the CPU's way, and binds nothing.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_LLC);

	pwrite_from(bo, create_source(bo));
	assert_not_in_ggtt(dev, bo);
	assert_in_no_ppgtt(dev, bo);
}

GTT_TEST(pwrite_beyond_aperture, .claim = "pin-pwrite",
	 .needs = GTT_NEEDS_ALIASING | GTT_NEEDS_PROBE,
	 .doc = "A pwrite to an object beyond the aperture neither moves it nor leaves an entry.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);

	gtt_bo_place(bo, gtt_find_hole(dev, bo->size));
	gtt_exec_touch(dev, engine, bo);
	pwrite_from(bo, create_source(bo));
	gtt_assert_mapped(dev, GTT_PPGTT, bo);
	gtt_assert_absent(dev, GTT_GLOBAL, bo);
}

/* Take a page of the source away. Whoever reads it next waits until it is given back. */
static int withhold_page(char *page)
{
	int fd = syscall(SYS_userfaultfd, O_CLOEXEC);
	struct uffdio_api api = { .api = UFFD_API };
	struct uffdio_register watch = { .range = { (uintptr_t)page, GTT_PAGE },
					 .mode = UFFDIO_REGISTER_MODE_MISSING };

	gtt_require(fd >= 0, "holding a pwrite up needs userfaultfd: %s", strerror(errno));
	gtt_assert(!ioctl(fd, UFFDIO_API, &api) && !ioctl(fd, UFFDIO_REGISTER, &watch) &&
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
		gtt_assert(read(fd, &waiting, sizeof(waiting)) > 0,
			   "cannot wait for the pwrite: %s", strerror(errno));
		look(gtt_open(), bo);
		gtt_assert(!ioctl(fd, UFFDIO_COPY, &give), "cannot give a page back: %s",
			   strerror(errno));
		exit(GTT_EXIT_SUCCESS);
	}
	/* Should the child fail, its copy is the last, and the pwrite goes on with zeroes. */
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

GTT_TEST(pwrite_pins, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "Nothing evicts an object while a pwrite is copying to it through the aperture.")
{
	pwrite_watched(create_for_pwrite(dev, GTT_CACHE_NONE), look_at_object);
}

static void look_at_slot(struct gtt_device *dev, struct gtt_bo *bo)
{
	struct gtt_binding slot = find_in_aperture(dev, bo, STALL_PAGE, 1);

	assert_in_no_ppgtt(dev, bo);
	if (dev->platform->gen < 8)
		press_on(dev, slot);
}

GTT_TEST(
	pwrite_page_by_page, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	.doc = "A tiled object is written through one GGTT entry, page by page, cleared afterwards.")
{
	struct gtt_bo *bo = create_for_pwrite(dev, GTT_CACHE_NONE);

	gtt_bo_set_tiling(bo, I915_TILING_X, STRIDE);
	pwrite_watched(bo, look_at_slot);
	assert_not_in_ggtt(dev, bo);
	gtt_assert_discardable(bo);
}
