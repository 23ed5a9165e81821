// SPDX-License-Identifier: MIT
/* Leaving the tables: each way out must clear all of an object's entries, and only those. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "lib/gtt.h"
#include "lib/kms/all.h"

#define OBJECT_PAGES 5
#define OBJECT_BYTES (OBJECT_PAGES * GTT_PAGE)

#define LET_GO_SECONDS 10

enum {
	BELOW,
	MIDDLE,
	ABOVE,
	ROW_LENGTH
};

/* Three objects that touch. The one in the middle goes; a way out may put another in its place. */
struct row {
	struct gtt_device *dev;
	struct gtt_bo *bos[ROW_LENGTH];
	struct gtt_binding bindings[ROW_LENGTH];
};

typedef void (*way_out)(struct row *row);

/* Neighbours are in every table, so that clearing too much shows in either. */
static void bind_row(struct row *row, uint64_t middle, bool middle_is_global)
{
	for (int i = 0; i < ROW_LENGTH; i++) {
		struct gtt_bo *bo = row->bos[i] = gtt_bo_create_marked(row->dev, OBJECT_BYTES);

		gtt_bo_place(bo, middle + (i - MIDDLE) * (int64_t)OBJECT_BYTES);
		if (row->dev->platform->gen < 8 && (i != MIDDLE || middle_is_global))
			bo->exec_flags |= EXEC_OBJECT_NEEDS_GTT;
		gtt_exec_touch(row->dev, row->dev->engines, bo);
		row->bindings[i] = gtt_binding_of(bo, 0);
		gtt_predict_exec(&row->bindings[i], bo);
	}
}

static void check_one_row(struct gtt_audit *audit, way_out unbind, uint64_t middle, bool global)
{
	struct row row = { audit->dev };
	struct gtt_binding old;

	bind_row(&row, middle, global);
	old = row.bindings[MIDDLE];
	gtt_assert_bound(row.dev, row.dev->exec_table, old);

	gtt_predict_unbound(&row.bindings[MIDDLE]);
	unbind(&row);
	gtt_settle(row.dev);
	for (enum gtt_table table = 0; table < GTT_TABLE_COUNT; table++)
		if (old.address[table] != GTT_NO_ADDRESS && row.bindings[MIDDLE].id == old.id)
			gtt_assert_released(row.dev, table, old);
	gtt_audit_check(audit, row.bindings, ROW_LENGTH);

	for (int i = 0; i < ROW_LENGTH; i++)
		if (row.bos[i])
			gtt_bo_close(row.bos[i]);
}

static void check_way_out(struct gtt_device *dev, way_out unbind)
{
	/* How many pages of the middle object are below a seam between page tables. */
	static const uint64_t below_seam[] = { 100, OBJECT_PAGES, 2, 0 };
	struct gtt_audit *audit = gtt_audit_begin(dev);
	uint64_t seam = gtt_find_hole(dev, 2 * GTT_GEN6_TABLE_SPAN) + GTT_GEN6_TABLE_SPAN;
	int kinds = dev->ppgtt_type == GTT_PPGTT_ALIASING ? 2 : 1;

	for (int global = 0; global < kinds; global++) {
		for (size_t i = 0; i < ARRAY_SIZE(below_seam); i++) {
			uint64_t middle = seam - below_seam[i] * GTT_PAGE;

			gtt_case("the object that goes is at 0x%08" PRIx64 "%s", middle,
				 global ? ", in both tables" : "");
			check_one_row(audit, unbind, middle, global);
		}
	}
}

static void by_close(struct row *row)
{
	gtt_bo_close(row->bos[MIDDLE]);
	row->bos[MIDDLE] = NULL;
}

GTT_TEST(close, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "Closing an object returns its PTEs to scratch and leaves its neighbours' alone.")
{
	check_way_out(dev, by_close);
}

/* The intruder takes one page of the range, and the rest must become scratch. */
static void by_eviction(struct row *row)
{
	struct gtt_bo *intruder = gtt_bo_create_marked(row->dev, GTT_PAGE);

	gtt_bo_place(intruder, row->bos[MIDDLE]->address + GTT_PAGE);
	gtt_exec_touch(row->dev, row->dev->engines, intruder);
	gtt_assert_absent(row->dev, row->dev->exec_table, row->bos[MIDDLE]);

	gtt_bo_close(row->bos[MIDDLE]);
	row->bos[MIDDLE] = intruder;
	row->bindings[MIDDLE] = gtt_binding_of(intruder, GTT_IN(row->dev->exec_table));
}

GTT_TEST(evict, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "Evicting an object for a smaller one returns the rest of its PTEs, only, "
		"to scratch.")
{
	check_way_out(dev, by_eviction);
}

static void by_cache_level(struct row *row)
{
	gtt_bo_toggle_cache(row->bos[MIDDLE]);
}

GTT_TEST(cache_level, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "A change of cache level returns an object's PTEs to scratch, and no others.")
{
	check_way_out(dev, by_cache_level);
}

static void by_moving(struct row *row)
{
	struct gtt_bo *bo = row->bos[MIDDLE];

	bo->exec_flags = 0;
	gtt_bo_place(bo, bo->address + GTT_MIB);
	gtt_exec_touch(row->dev, row->dev->engines, bo);
	gtt_predict_exec(&row->bindings[MIDDLE], bo);
}

GTT_TEST(move, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "Moving an object clears its old PTEs only, "
		"and ends a GGTT binding not asked for again.")
{
	check_way_out(dev, by_moving);
}

GTT_TEST(shrink, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "The shrinker clears an object's PTEs before it gives the pages away.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding binding = gtt_binding_of(bo, 0);

	gtt_bo_fault_in(bo);
	gtt_predict_fault(&binding, bo);
	gtt_exec_touch(dev, engine, bo);
	gtt_predict_exec(&binding, bo);

	gtt_bo_set_purgeable(bo);
	gtt_press_memory(dev);
	gtt_assert_released(dev, dev->exec_table, binding);
	if (gtt_sees_unbinding(dev))
		gtt_assert_released(dev, GTT_GLOBAL, binding);
}

static void discard(struct gtt_bo *bo)
{
	gtt_bo_set_purgeable(bo);
	gtt_press_memory(bo->dev);
}

static void check_every_space(struct gtt_device *dev, void (*unbind)(struct gtt_bo *bo))
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_device *spaces[] = { dev, gtt_open_context(dev, 0), gtt_open(), gtt_open() };
	struct gtt_bo *open = gtt_bo_share(bo, spaces[2]), *closed = gtt_bo_share(bo, spaces[3]);
	struct gtt_bo *users[] = { bo, bo, open, closed };

	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++) {
		gtt_exec_touch(spaces[i], dev->engines, users[i]);
		gtt_assert_mapped(spaces[i], GTT_PPGTT, users[i]);
	}
	gtt_bo_close(closed);
	gtt_settle(dev);

	unbind(bo);
	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++)
		gtt_assert_absent(spaces[i], GTT_PPGTT, bo);
}

GTT_TEST(
	every_space, .claim = "unbind", .gens = GTT_GEN8, .needs = GTT_NEEDS_PROBE,
	.doc = "Unbinding reaches each address space, even one whose client has closed the handle.")
{
	/* A closed binding lasts until the GPU idles. */
	gtt_hold_forcewake(dev);
	gtt_case("its cache level changes");
	check_every_space(dev, gtt_bo_toggle_cache);
	gtt_case("the shrinker discards it");
	check_every_space(dev, discard);
}

GTT_TEST(client_exit, .claim = "unbind", .gens = GTT_GEN6 | GTT_GEN7, .needs = GTT_NEEDS_PROBE,
	 .doc = "A client's unmapped objects leave the shared tables when it closes the device.")
{
	struct gtt_device *client = gtt_open();
	struct gtt_bo *bo = gtt_bo_create_marked(client, OBJECT_BYTES);
	struct gtt_binding binding = gtt_binding_of(bo, 0);

	bo->exec_flags = EXEC_OBJECT_NEEDS_GTT;
	gtt_exec_touch(client, engine, bo);
	gtt_predict_exec(&binding, bo);
	gtt_assert_bound(dev, GTT_GLOBAL, binding);

	/* A mapping holds its own object, and nothing else of the client's. */
	gtt_bo_fault_in(gtt_bo_create(client, GTT_PAGE));
	munmap(bo->cpu_map, bo->size);
	gtt_close(client);
	gtt_settle(dev);
	gtt_assert_released(dev, GTT_GLOBAL, binding);
	gtt_assert_released(dev, dev->exec_table, binding);
}

static bool is_in_a_ppgtt(const struct gtt_fb *fb)
{
	return strstr(gtt_fb_listing(fb).line, "(ppgtt offset: ");
}

GTT_TEST(with_its_space, .claim = "unbind", .gens = GTT_GEN8, .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A binding ends with its address space, though the GPU never goes idle.")
{
	/* Only for a framebuffer does the driver list the bindings. */
	struct gtt_fb *fb = gtt_fb_create_plain(gtt_kms_plane(gtt_kms_open(dev), GTT_CURSOR));

	gtt_hold_forcewake(dev);
	for (int whole_client = 0; whole_client <= 1; whole_client++) {
		struct gtt_device *user = whole_client ? gtt_open() : gtt_open_context(dev, 0);
		struct gtt_bo *bo = whole_client ? gtt_bo_share(fb->bo, user) : fb->bo;

		gtt_case("the %s is closed", whole_client ? "client" : "context");
		gtt_exec_touch(user, engine, bo);
		gtt_set_up(is_in_a_ppgtt(fb), "debugfs does not list the new binding");
		gtt_close(user);
		gtt_assert(gtt_wait_for((gtt_settle(dev), !is_in_a_ppgtt(fb)), LET_GO_SECONDS),
			   "the object is still bound: %s", gtt_fb_listing(fb).line);
	}
}

GTT_TEST(global_only, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "Closing clears a GGTT binding; on Gen8 it stays stale, "
		"except under VT-d before 6.3.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding binding;
	uint64_t *before, *after;

	gtt_bo_fault_in(bo);
	binding = gtt_binding_of(bo, GTT_IN(GTT_GLOBAL));
	gtt_assert_bound(dev, GTT_GLOBAL, binding);
	before = gtt_ptes(dev, GTT_GLOBAL, bo->global_address, OBJECT_PAGES);

	gtt_bo_close(bo);
	gtt_settle(dev);
	if (dev->clears_ggtt) {
		gtt_assert_released(dev, GTT_GLOBAL, binding);
		return;
	}

	after = gtt_ptes(dev, GTT_GLOBAL, binding.address[GTT_GLOBAL], OBJECT_PAGES);
	gtt_require(gtt_is_alone(dev), "another client may reuse the stale entries at any time");
	for (size_t i = 0; i < OBJECT_PAGES; i++)
		gtt_assert_eq(after[i], before[i], "the stale GGTT entry of page %zu", i);
}

GTT_TEST(not_while_busy, .claim = "unbind", .needs = GTT_NEEDS_PRIVILEGE,
	 .engines = GTT_ALL_ENGINES,
	 .doc = "An object that is closed while a batch uses it stays mapped until the batch ends.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_batch *spin = gtt_spin_start(dev, engine, bo);
	struct gtt_binding binding = gtt_binding_of(bo, GTT_IN(dev->exec_table));

	gtt_bo_close(bo);
	gtt_press_memory(dev);
	gtt_assert_bound(dev, dev->exec_table, binding);

	gtt_spin_stop(spin);
	gtt_drop_caches(dev, GTT_DROP_ACTIVE | GTT_DROP_RETIRE | GTT_DROP_FREED);
	gtt_assert_released(dev, dev->exec_table, binding);
}

static void take_its_place(struct gtt_bo *bo)
{
	struct gtt_bo *intruder = gtt_bo_create(bo->dev, GTT_PAGE);

	gtt_bo_place(intruder, bo->address);
	gtt_exec_touch(bo->dev, bo->dev->engines, intruder);
}

static void check_waits(struct gtt_device *dev, void (*unbind)(struct gtt_bo *bo))
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_batch *spin = gtt_spin_start(dev, gtt_engine(dev, GTT_BCS), bo);
	struct gtt_binding binding = gtt_binding_of(bo, GTT_IN(dev->exec_table));
	int child = gtt_fork();

	if (!child) {
		unbind(bo);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_wait_until_blocked(child);
	gtt_assert_bound(dev, dev->exec_table, binding);

	gtt_spin_stop(spin);
	gtt_join(child);
	gtt_assert_absent(dev, dev->exec_table, bo);
}

GTT_TEST(waits_for_batch, .claim = "unbind", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Eviction and a change of cache level wait for the batch that uses the object.")
{
	gtt_tolerate_spinning(dev, gtt_engine(dev, GTT_BCS));
	gtt_exec_touch(dev, engine, NULL);

	gtt_case("another object is placed over it");
	check_waits(dev, take_its_place);
	gtt_case("its cache level changes");
	check_waits(dev, gtt_bo_toggle_cache);
}

GTT_TEST(userptr_remapped, .claim = "unbind", .needs = GTT_NEEDS_PROBE,
	 .doc = "When the memory under a userptr object is replaced, "
		"its next use maps the new pages.")
{
	void *memory = gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE);
	struct gtt_bo *bo = gtt_bo_create_marked_userptr(dev, memory, OBJECT_BYTES, 0);

	gtt_exec_touch(dev, engine, bo);
	gtt_assert_mapped(dev, dev->exec_table, bo);

	gtt_case("after mapping other memory there");
	gtt_map_pages(memory, OBJECT_BYTES, MAP_PRIVATE);
	gtt_bo_mark(bo);
	gtt_exec_touch(dev, engine, bo);
	gtt_assert_mapped(dev, dev->exec_table, bo);
}
