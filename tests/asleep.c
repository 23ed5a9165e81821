// SPDX-License-Identifier: MIT
/* Calls that find the GPU runtime-suspended. Each must wake it, or else leave it alone. */
#include <stdlib.h>

#include "lib/gtt.h"

#define OBJECT_BYTES (4 * GTT_PAGE)
#define VALUE	     0xa51ee900

static void enter_cpu_domain(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, true);
}

static void read_by_pread(struct gtt_bo *bo)
{
	uint32_t found = 0;

	gtt_bo_pread(bo, 0, &found, sizeof(found));
	gtt_assert_eq(found, VALUE, "a dword read by pread");
}

static void write_by_pwrite(struct gtt_bo *bo)
{
	gtt_bo_pwrite(bo, 0, &(uint32_t){ VALUE }, sizeof(uint32_t));
}

static void untile(struct gtt_bo *bo)
{
	gtt_bo_set_tiling(bo, I915_TILING_NONE, 0);
}

static void run(struct gtt_bo *bo)
{
	gtt_exec_touch(bo->dev, bo->dev->engines, bo);
}

static void shrink(struct gtt_bo *bo)
{
	gtt_drop_caches(bo->dev, GTT_DROP_SHRINK_ALL);
}

GTT_TEST(
	calls, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	.doc = "A call on an object with writes and a fence in place is safe while the GPU sleeps.")
{
	static const struct {
		const char *name;
		void (*make)(struct gtt_bo *bo);
	} calls[] = {
		{ "SET_DOMAIN", enter_cpu_domain },
		{ "pread", read_by_pread },
		{ "pwrite", write_by_pwrite },
		{ "SET_TILING", untile },
		{ "SET_CACHING", gtt_bo_toggle_cache },
		{ "execbuffer", run },
		{ "the shrinker", shrink },
	};
	struct gtt_bo *bos[ARRAY_SIZE(calls)];

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		bos[i] = gtt_bo_create_marked(dev, OBJECT_BYTES);
		gtt_bo_set_cache(bos[i], GTT_CACHE_NONE);
		gtt_bo_set_tiling(bos[i], I915_TILING_X, GTT_TILE_ROW_BYTES);
		gtt_bo_set_domain(bos[i], I915_GEM_DOMAIN_GTT, true);
		*gtt_bo_aperture(bos[i], 0) = VALUE;
	}
	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		gtt_case("%s", calls[i].name);
		gtt_runtime_suspend(dev);
		calls[i].make(bos[i]);
	}
	gtt_runtime_resume();

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		gtt_case("after %s", calls[i].name);
		run(bos[i]);
		gtt_assert_mapped(dev, dev->exec_table, bos[i]);
		gtt_assert_holds(dev, dev->exec_table, bos[i], 0, VALUE);
	}
}

static struct gtt_device *sleeper;

/* The next object takes the same hole, so later subtests meet no stale entries there. */
static void overwrite_entries(void)
{
	struct gtt_bo *successor = gtt_bo_create(sleeper, OBJECT_BYTES);

	gtt_bo_fault_in(successor);
	gtt_bo_close(successor);
	gtt_settle(sleeper);
}

GTT_TEST(closing, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "An object that is freed while the GPU sleeps leaves no entry in the GGTT.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding binding;

	gtt_require(dev->clears_ggtt, "Gen8 leaves unused GGTT entries as they were");
	gtt_roots(dev);
	gtt_bo_fault_in(bo);
	binding = gtt_binding_of(bo, GTT_IN(GTT_GLOBAL));

	gtt_runtime_suspend(dev);
	sleeper = dev;
	atexit(overwrite_entries);
	gtt_bo_close(bo);
	gtt_settle(dev);
	gtt_runtime_resume();
	gtt_assert_released(dev, GTT_GLOBAL, binding);
}
