// SPDX-License-Identifier: MIT
/* What a page fault in a GTT mapping binds in the GGTT, and the fence that it sets. */
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/gtt.h"

#define OBJECT_BYTES (12 * GTT_PAGE)
#define STRIDE	     1536 /* 12 pages are a whole number of tile rows, X or Y */
#define VALUE	     0x600dcafe

static struct gtt_fence fence_of(const struct gtt_bo *bo, uint32_t tiling, uint32_t stride)
{
	return (struct gtt_fence){ bo->global_address, bo->size, tiling, stride };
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

GTT_TEST(fault_binds, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "Touching a GTT mapping binds the whole object in the GGTT alone, "
		"at its cache level.")
{
	static const enum gtt_cache levels[] = { GTT_CACHE_NONE, GTT_CACHE_LLC, GTT_CACHE_WT };

	for (size_t i = 0; i < ARRAY_SIZE(levels); i++) {
		struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

		gtt_case("cache level %d, first touched in its last page", levels[i]);
		gtt_bo_set_cache(bo, levels[i]);
		if (!gtt_applies(gtt_bo_can_fault_in(bo),
				 "snooped objects, which the aperture refuses"))
			continue;
		(void)*gtt_bo_aperture(bo, bo->size - GTT_PAGE);
		fault_in(bo);
		gtt_assert_absent(dev, GTT_PPGTT, bo);
		gtt_assert_detiles(bo, fence_of(bo, I915_TILING_NONE, 0), 0);
	}
}

GTT_TEST(fault_leaves_no_pin, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "A page fault in a GTT mapping leaves no pin, on a linear or a tiled object.")
{
	for (uint32_t tiling = I915_TILING_NONE; tiling <= I915_TILING_X; tiling++) {
		struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
		struct gtt_binding binding;

		gtt_case("tiling %" PRIu32, tiling);
		gtt_bo_set_tiling(bo, tiling, STRIDE);
		binding = fault_in(bo);
		gtt_assert_discardable(bo);
		if (gtt_sees_unbinding(dev))
			gtt_assert_released(dev, GTT_GLOBAL, binding);
		assert_revoked(bo, "the shrinker has run");
	}
}

/* Change back, as the aperture may refuse the other level. */
static void unbind(struct gtt_bo *bo)
{
	gtt_bo_toggle_cache(bo);
	gtt_bo_toggle_cache(bo);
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
	if (gtt_applies(gtt_is_alone(dev), "a freed fence, which another client may take"))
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
	 .doc = "Unbinding takes away an object's GTT mapping and fence, until it is touched.")
{
	check_revocation(dev, unbind, "a change of cache level");
}

GTT_TEST(eviction_revokes, .claim = "pin-fault", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PROBE,
	 .doc = "Eviction takes away an object's GTT mapping and fence, until it is touched.")
{
	check_revocation(dev, evict_by_placement, "eviction by an object placed over it");
	check_revocation(dev, evict_by_pressure, "eviction pressure");
}

/* Touch a page, and check the view that the driver makes for it. */
static struct gtt_binding fault_in_view(struct gtt_bo *bo, uint64_t page, uint64_t view_pages)
{
	struct gtt_binding view = gtt_binding_of(bo, 0);
	uint64_t left;

	gtt_case("a page fault in page %" PRIu64 " of %" PRIu64, page, view.pages);
	view.first_page = page - page % view_pages;
	left = view.pages - view.first_page;
	view.pages = left < view_pages ? left : view_pages;

	(void)*gtt_bo_aperture(bo, page * GTT_PAGE);
	view.address[GTT_GLOBAL] = gtt_bo_aperture_address(bo, view.first_page * GTT_PAGE);
	gtt_assert(view.address[GTT_GLOBAL] != GTT_NO_ADDRESS,
		   "the page fault has not mapped page %" PRIu64 ", where its view begins",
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

/* assert_view() has checked every page's entry, so writing to a few at each end is enough. */
static void assert_view_detiles(struct gtt_bo *bo, struct gtt_binding view, uint32_t tiling)
{
	struct gtt_fence fence = { view.address[GTT_GLOBAL], OBJECT_BYTES, tiling, STRIDE };

	gtt_assert_detiles(bo, fence, view.first_page * GTT_PAGE);
	gtt_assert_detiles(bo, fence, (view.first_page + view.pages) * GTT_PAGE - OBJECT_BYTES);
}

GTT_TEST(partial_views, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "An object that cannot be in the aperture gets views there as it is touched.")
{
	struct gtt_bo *bo = gtt_bo_create_unmappable(dev, 4 * GTT_VIEW_PAGES + 21);
	const uint64_t pages[] = { 2 * GTT_VIEW_PAGES + 77, 0, bo->size / GTT_PAGE - 1 };
	struct gtt_binding views[ARRAY_SIZE(pages)];

	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		views[i] = fault_in_view(bo, pages[i], GTT_VIEW_PAGES);
		assert_view_detiles(bo, views[i], I915_TILING_NONE);
		assert_not_mapped(bo, 2 * GTT_VIEW_PAGES - 1);
		assert_not_mapped(bo, 3 * GTT_VIEW_PAGES);
	}
	if (dev->platform->gen < 8)
		gtt_assert_mapped(dev, dev->exec_table, bo);

	gtt_case("the object is discarded");
	gtt_assert_discardable(bo);
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		assert_not_mapped(bo, pages[i]);
		if (gtt_sees_unbinding(dev))
			gtt_assert_released(dev, GTT_GLOBAL, views[i]);
	}
}

GTT_TEST(partial_views_tiled, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "A view of a tiled object is whole tile rows, and has a fence of its own.")
{
	struct gtt_bo *bo = gtt_bo_create_unmappable(dev, 4 * GTT_VIEW_PAGES);

	gtt_hold_forcewake(dev);
	for (uint32_t tiling = I915_TILING_X; tiling <= I915_TILING_Y; tiling++) {
		uint64_t row_pages = STRIDE * (tiling == I915_TILING_X ? 8 : 32) / GTT_PAGE;
		uint64_t view_pages = (GTT_VIEW_PAGES + row_pages - 1) / row_pages * row_pages;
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

GTT_TEST(small_object_view, .claim = "pin-fault", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PROBE,
	 .doc = "Even a small object beyond the aperture stays there, and gets a view.")
{
	struct gtt_bo *bo = gtt_bo_create_unmappable(dev, OBJECT_BYTES / GTT_PAGE);

	assert_view_detiles(bo, fault_in_view(bo, 1, GTT_VIEW_PAGES), I915_TILING_NONE);
	gtt_assert_mapped(dev, dev->exec_table, bo);
}

GTT_TEST(trimmed_mapping, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "With both ends of a GTT mapping gone, a page fault still maps the right pages.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding middle = gtt_binding_of(bo, 0);
	char *map = (char *)gtt_bo_aperture(bo, 0);

	/* Keep the addresses, so that nothing else can be mapped there. */
	middle.first_page = 3;
	middle.pages -= 2 * middle.first_page;
	for (uint64_t offset = 0; offset < bo->size;
	     offset += (middle.first_page + middle.pages) * GTT_PAGE)
		gtt_map_pages(map + offset, middle.first_page * GTT_PAGE, MAP_PRIVATE);

	(void)*gtt_bo_aperture(bo, (middle.first_page + 1) * GTT_PAGE);
	middle.address[GTT_GLOBAL] = gtt_bo_aperture_address(bo, middle.first_page * GTT_PAGE);
	gtt_assert(middle.address[GTT_GLOBAL] != GTT_NO_ADDRESS,
		   "the page fault has not mapped the first page that is left");
	assert_view(bo, middle);
}

GTT_TEST(fault_snooped, .claim = "pin-fault",
	 .doc = "A cached object's GTT mapping works with an LLC, and without one raises SIGBUS.")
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
	gtt_set_up(waitpid(child, &status, 0) == child, "cannot wait for a child");
	gtt_assert_eq(
		status & ~WCOREFLAG, dev->platform->has_llc ? 0 : SIGBUS,
		"the wait status of a process that reads a cached object through the aperture");
}

GTT_TEST(fence_follows_tiling, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "A tiled object's GTT mapping gets a fence that fits, "
		"also after a change of tiling.")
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

/* Where the GGTT is never cleared, its scratch page is known only by being used again and again. */
static void assert_padding(struct gtt_device *dev, uint64_t start, uint64_t end)
{
	if (dev->clears_ggtt)
		gtt_assert_scratch(dev, GTT_GLOBAL, start, end - start);
	for (uint64_t address = start; address < end; address += GTT_PAGE)
		if (gtt_pte(dev, GTT_GLOBAL, address) != gtt_pte(dev, GTT_GLOBAL, start))
			gtt_fail_entry(dev, GTT_GLOBAL, address, "the scratch entry",
				       "the padding of a tiled object leads to more than one page");
}

GTT_TEST(fence_covers_last_row, .claim = "pin-fault", .needs = GTT_NEEDS_PROBE,
	 .doc = "A fence covers all of a last, partial tile row, and no other object.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES + GTT_PAGE);
	struct gtt_bo *neighbour = gtt_bo_create_marked(dev, GTT_PAGE);
	struct gtt_bo *former = gtt_bo_create_marked(dev, 2 * OBJECT_BYTES);
	struct gtt_fence fence;

	/* Gen8 leaves its entries behind, just where the tiled object will go. */
	gtt_hold_forcewake(dev);
	fault_in(former);
	gtt_bo_close(former);
	gtt_settle(dev);

	gtt_bo_set_tiling(bo, I915_TILING_Y, STRIDE);
	fault_in(bo);
	fault_in(neighbour);
	fence = fence_of(bo, I915_TILING_Y, STRIDE);
	fence.size = 2 * OBJECT_BYTES;
	gtt_assert_fence(dev, fence);
	gtt_assert_fence(dev, fence_of(neighbour, I915_TILING_NONE, 0));
	assert_padding(dev, fence.address + bo->size, fence.address + fence.size);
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
