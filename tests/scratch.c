// SPDX-License-Identifier: MIT
/* Unused addresses: that they lead to scratch, and that only stray accesses get there. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/gtt.h"

/* No-ops, in case an engine prefetches them. */
#define VALUE  0x0005cafe
#define POISON 0x0000dead

#define PAGE_DWORDS (GTT_PAGE / sizeof(uint32_t))

GTT_TEST(ggtt_entry, .claim = "scratch", .needs = GTT_NEEDS_PROBE,
	 .doc = "The GGTT's scratch entry is valid and uncached, and leads to system memory.")
{
	gtt_require(dev->clears_ggtt,
		    "on Gen8 this kernel leaves unused GGTT entries as they were");
	gtt_assert_scratch_entry(dev, GTT_GLOBAL);
}

GTT_TEST(ppgtt_entry, .claim = "scratch", .needs = GTT_NEEDS_PPGTT | GTT_NEEDS_PROBE,
	 .doc = "The PPGTT's scratch entry is valid, uncached, read-only where it can be, "
		"and has a page of its own.")
{
	gtt_assert_scratch_entry(dev, GTT_PPGTT);
}

/*
 * The driver does not say which addresses are in use, but it can be asked for one. If it grants
 * the address it has evicted whatever was there, and the entry must now be scratch.
 */
static void check_if_free(struct gtt_device *dev, enum gtt_table table, uint64_t address)
{
	/* An object writes its own page of the PPGTT, so there it claims @address as padding. */
	uint64_t lead = table == GTT_PPGTT ? GTT_PAGE : 0;
	struct gtt_bo *claimant;
	int result;

	if (address < lead)
		return;
	claimant = gtt_bo_create(dev, GTT_PAGE);
	claimant->padded_size = lead + GTT_PAGE;
	gtt_bo_place(claimant, address - lead);
	result = __gtt_exec_touch(dev, dev->engines, claimant);
	if (result != -ENOSPC) {
		gtt_assert_errno(result, 0, "placing an object at 0x%08" PRIx64, address - lead);
		gtt_assert_scratch(dev, table, address, GTT_PAGE);
	}
	gtt_bo_close(claimant);
}

static void check_unused_entries(struct gtt_device *dev, enum gtt_table table)
{
	struct gtt_snapshot *snapshot;

	gtt_press_ggtt(dev);
	snapshot = gtt_snapshot_take(dev, table);

	/* What is left is pinned, or stale. A stale run may touch a pinned one at either end. */
	for (size_t i = 0; i < snapshot->page_count; i++) {
		const struct gtt_mapping *page = &snapshot->pages[i];

		if (i == 0 || page[-1].address + GTT_PAGE != page->address ||
		    i + 1 == snapshot->page_count || page[1].address != page->address + GTT_PAGE)
			check_if_free(dev, table, page->address);
	}
}

GTT_TEST(ggtt_unused, .claim = "scratch", .needs = GTT_NEEDS_ALIASING | GTT_NEEDS_PROBE,
	 .doc = "Every GGTT entry that belongs to nothing is the scratch entry.")
{
	check_unused_entries(dev, GTT_GLOBAL);
}

GTT_TEST(ppgtt_unused, .claim = "scratch", .needs = GTT_NEEDS_PPGTT | GTT_NEEDS_PROBE,
	 .doc = "Every PPGTT entry that belongs to nothing is the scratch entry.")
{
	struct gtt_snapshot *ppgtt;

	if (dev->ppgtt_type == GTT_PPGTT_ALIASING) {
		check_unused_entries(dev, GTT_PPGTT);
		return;
	}
	ppgtt = gtt_snapshot_take(dev, GTT_PPGTT);
	if (ppgtt->page_count)
		gtt_assert_scratch(dev, GTT_PPGTT, ppgtt->pages[0].address, GTT_PAGE);
}

static void read_scratch(struct gtt_device *dev, enum gtt_table table, uint32_t page[PAGE_DWORDS])
{
	gtt_probe_read(GTT_PROBE_MEMORY, gtt_scratch_page(dev, table), page, GTT_PAGE);
}

GTT_TEST(stray_store, .claim = "scratch", .needs = GTT_NEEDS_PROBE, .engines = GTT_ALL_ENGINES,
	 .doc = "A store just past an object raises no page fault, harms no object, "
		"and lands in scratch.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, GTT_PAGE);
	uint32_t faults = gtt_register(engine->fault_register);
	uint32_t before[PAGE_DWORDS], after[PAGE_DWORDS];
	enum gtt_table table = dev->exec_table;
	struct gtt_place beyond = gtt_at(bo, GTT_PAGE);

	/* The padding keeps other clients' objects away from the address. */
	bo->padded_size = 2 * GTT_PAGE;
	gtt_exec_touch(dev, engine, bo);
	gtt_assert_scratch(dev, table, bo->address + GTT_PAGE, GTT_PAGE);

	read_scratch(dev, table, before);
	gtt_exec_store(dev, engine, beyond, before[0] ^ VALUE);
	read_scratch(dev, table, after);
	gtt_exec_store(dev, engine, beyond, before[0]);

	gtt_assert_eq(after[0], dev->platform->has_read_only ? before[0] : before[0] ^ VALUE,
		      "the first dword of the scratch page");
	gtt_assert_holds(dev, table, bo, 0, 0);
	if (gtt_applies(!dev->platform->has_read_only, "page faults, as scratch is read-only"))
		gtt_assert_eq(gtt_register(engine->fault_register), faults,
			      "the fault register of %s", engine->name);
}

/* Requests of each kind that the driver builds: parsed and not, switching context and not. */
static void do_ordinary_work(struct gtt_device *dev, const struct gtt_engine *engine)
{
	struct gtt_device *clients[] = { dev, dev, gtt_open_context(dev, 0), dev };

	for (size_t i = 0; i < ARRAY_SIZE(clients); i++) {
		struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);
		struct gtt_batch *batch = gtt_batch_begin(clients[i], engine);

		if (gtt_can_store(dev, engine))
			gtt_emit_store(batch, gtt_at(bo, 0), VALUE);
		gtt_batch_run(batch, i % 2 ? GTT_EXEC_PARSED : 0);
		gtt_bo_close(bo);
	}
	/* And the request with which the driver puts an engine to sleep. */
	gtt_drop_caches(dev, GTT_DROP_ACTIVE | GTT_DROP_RETIRE);
}

static void write_scratch(struct gtt_device *dev, enum gtt_table table, const uint32_t *page)
{
	struct gtt_batch *batch = gtt_batch_begin(dev, dev->engines);
	struct gtt_bo *keeper = gtt_bo_create(dev, GTT_PAGE);
	struct gtt_place place = { keeper, GTT_PAGE, table == GTT_GLOBAL };

	/* Padding holds an address, and leaves it scratch in both tables. */
	keeper->padded_size = 2 * GTT_PAGE;
	for (size_t i = 0; i < PAGE_DWORDS; i++, place.offset += sizeof(*page))
		gtt_emit_store_data(batch, place, page[i]);
	gtt_batch_run(batch, GTT_EXEC_PRIVILEGED);
	gtt_bo_close(keeper);
}

static void assert_spares_scratch(struct gtt_device *dev, const struct gtt_engine *engine,
				  void (*work)(struct gtt_device *dev,
					       const struct gtt_engine *engine))
{
	uint32_t original[GTT_TABLE_COUNT][PAGE_DWORDS], before[GTT_TABLE_COUNT][PAGE_DWORDS];
	enum gtt_table tables = dev->ppgtt_type == GTT_PPGTT_NONE ? 1 : GTT_TABLE_COUNT;
	uint32_t poison[PAGE_DWORDS], after[GTT_TABLE_COUNT][PAGE_DWORDS];

	/* Most of what the driver writes is zero, and would not show in a clean page. */
	for (size_t i = 0; i < PAGE_DWORDS; i++)
		poison[i] = POISON;
	for (enum gtt_table table = 0; table < tables; table++) {
		read_scratch(dev, table, original[table]);
		write_scratch(dev, table, poison);
		if (table == GTT_PPGTT && dev->platform->has_read_only)
			memcpy(before[table], original[table], GTT_PAGE);
		else
			memcpy(before[table], poison, GTT_PAGE);
	}

	work(dev, engine);

	for (enum gtt_table table = 0; table < tables; table++)
		read_scratch(dev, table, after[table]);
	for (enum gtt_table table = 0; table < tables; table++)
		write_scratch(dev, table, original[table]);
	for (enum gtt_table table = 0; table < tables; table++)
		for (size_t i = 0; i < PAGE_DWORDS; i++)
			gtt_assert_eq(after[table][i], before[table][i],
				      "after work on %s, byte 0x%zx of the %s's scratch page",
				      engine->name, i * sizeof(uint32_t), gtt_table_name(table));
}

GTT_TEST(driver_spares_scratch, .claim = "kernel-writes", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE, .engines = GTT_ALL_ENGINES,
	 .doc = "Ordinary work changes neither scratch page, "
		"as a write through the wrong table would.")
{
	assert_spares_scratch(dev, engine, do_ordinary_work);
}

static void use_counters(struct gtt_device *dev, const struct gtt_engine *engine)
{
	close(gtt_counters_open(dev));
}

GTT_TEST(counters_spare_scratch, .claim = "kernel-writes", .gens = GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "The driver's batches that set the performance counters up change no scratch page.")
{
	/* A skip must come before the pages are poisoned. */
	use_counters(dev, engine);
	assert_spares_scratch(dev, engine, use_counters);
}

GTT_TEST(driver_spares_objects, .claim = "kernel-writes", .gens = GTT_GEN8,
	 .engines = GTT_ALL_ENGINES,
	 .doc = "Ordinary work leaves alone an object at the addresses of the "
		"driver's global pages.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, 2 * GTT_MIB);
	uint32_t *dwords = gtt_bo_map(bo);

	memset(dwords, 0xff, bo->size);
	gtt_bo_flush(bo, 0, bo->size);
	gtt_bo_place(bo, dev->size[GTT_GLOBAL] - bo->size);
	gtt_exec_touch(dev, engine, bo);

	do_ordinary_work(dev, engine);

	gtt_bo_flush(bo, 0, bo->size);
	for (size_t i = 0; i < bo->size / sizeof(*dwords); i++)
		if (dwords[i] != UINT32_MAX)
			gtt_assert_holds(dev, GTT_PPGTT, bo, i * sizeof(*dwords), UINT32_MAX);
}
