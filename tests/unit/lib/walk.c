// SPDX-License-Identifier: MIT
/* Walks and snapshots of seeded random tables, which this test lays out in plain memory. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lib/probe.h"
#include "lib/random.h"
#include "lib/snapshot.h"
#include "tests/unit/unit.h"

#define MEMORY_BASE  UINT64_C(0x2a80000000)
#define MEMORY_PAGES 2048
#define GGTT_BYTES   (2 * GTT_MIB)
#define PP_DIR_BASE  0x7fd00000
#define SCRATCH_PAGE UINT64_C(0x5500001000)
#define MAPPINGS     200

static uint8_t memory[MEMORY_PAGES * GTT_PAGE], ggtt[GGTT_BYTES];
static size_t pages_used;
static const struct gtt_platform *platform;

static uint8_t *const directory = ggtt + PP_DIR_BASE / GTT_PAGE * sizeof(uint32_t);

static uint64_t get(const uint8_t *table, size_t index)
{
	uint64_t entry = 0;

	memcpy(&entry, table + index * platform->entry_bytes, platform->entry_bytes);
	return entry;
}

static void set(uint8_t *table, size_t index, uint64_t entry)
{
	memcpy(table + index * platform->entry_bytes, &entry, platform->entry_bytes);
}

static uint8_t *table_of(uint64_t pde)
{
	return memory + (gtt_entry_decode(platform, GTT_LEVEL_PDE, pde).address - MEMORY_BASE);
}

int __wrap___gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes);
void __wrap_gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes);

static void summarize(enum gtt_probe_file file, uint64_t *summary, size_t pages)
{
	uint64_t page[GTT_PAGE / sizeof(uint64_t)] = { 0 };

	for (size_t i = 0; i < pages; i++) {
		__wrap_gtt_probe_read(file, i * GTT_PAGE, page, sizeof(page));
		summary[i] =
			memcmp(page, page + 1, sizeof(page) - sizeof(*page)) ? UINT64_MAX : *page;
	}
}

int __wrap___gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes)
{
	if (file == GTT_PROBE_MEMORY && offset - MEMORY_BASE >= sizeof(memory))
		return -ENXIO;
	if (file == GTT_PROBE_MEMORY)
		memcpy(buffer, memory + (offset - MEMORY_BASE), bytes);
	else if (file == GTT_PROBE_GGTT_SUMMARY)
		summarize(GTT_PROBE_GGTT, buffer, bytes / sizeof(uint64_t));
	else if (file == GTT_PROBE_PPGTT_SUMMARY)
		summarize(GTT_PROBE_PPGTT, buffer, bytes / sizeof(uint64_t));
	else if (file == GTT_PROBE_PPGTT)
		for (size_t done = 0; done < bytes; done += GTT_PAGE)
			memcpy((char *)buffer + done,
			       table_of(get(directory, (offset + done) / GTT_PAGE)), GTT_PAGE);
	else
		memcpy(buffer, (file == GTT_PROBE_PD ? directory : ggtt) + offset, bytes);
	return 0;
}

void __wrap_gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes)
{
	assert_int_equal(__wrap___gtt_probe_read(file, offset, buffer, bytes), 0);
}

/* The DMA address of a new table that is full of @entry. */
static uint64_t new_table(uint64_t entry)
{
	assert_true(pages_used < MEMORY_PAGES);
	for (size_t i = 0; i < GTT_PAGE / platform->entry_bytes; i++)
		set(memory + pages_used * GTT_PAGE, i, entry);
	return MEMORY_BASE + pages_used++ * GTT_PAGE;
}

/* By level from 0, the PTE: what an unused entry holds. */
static uint64_t unused[4];

static int levels(void)
{
	return platform->ppgtt_address_bits == 48 ? 4 : 2;
}

static void build_empty(struct gtt_roots *roots)
{
	pages_used = 0;
	unused[0] = gtt_pte_encode(platform, GTT_LEVEL_PTE, SCRATCH_PAGE, GTT_CACHE_NONE, true);
	for (int level = 1; level < levels(); level++)
		unused[level] = gtt_pde_encode(platform, new_table(unused[level - 1]));

	roots->pp_dir_base = PP_DIR_BASE;
	for (size_t i = 0; platform->gen < 8 && i < GTT_GEN6_PDES; i++)
		set(directory, i, unused[1]);
	for (size_t i = 0; platform->gen == 8 && i < GTT_GEN8_PDPS; i++)
		roots->pdp[i] = new_table(unused[levels() - 1]);
}

static void map(const struct gtt_roots *roots, uint64_t address, uint64_t pte)
{
	const int bits = platform->gen == 8 ? 9 : 10;
	uint8_t *table = directory;

	if (platform->gen == 8)
		table = memory + (roots->pdp[levels() == 4 ? 0 : address >> 30] - MEMORY_BASE);
	for (int level = levels() - 1; level > 0; level--) {
		size_t index = address >> (12 + bits * level) & (GTT_BIT(bits) - 1);

		if (get(table, index) == unused[level])
			set(table, index, gtt_pde_encode(platform, new_table(unused[level - 1])));
		table = table_of(get(table, index));
	}
	set(table, address >> 12 & (GTT_BIT(bits) - 1), pte);
}

static struct gtt_device new_device(struct gtt_roots *roots)
{
	build_empty(roots);
	return (struct gtt_device){
		.platform = platform,
		.ppgtt_type = platform->gen == 8 ? GTT_PPGTT_FULL : GTT_PPGTT_ALIASING,
		.size[GTT_PPGTT] = GTT_BIT(platform->ppgtt_address_bits),
		.roots = roots,
	};
}

static void check_random_table(uint64_t seed)
{
	struct gtt_roots roots = { 0 };
	struct gtt_device dev = new_device(&roots);
	uint64_t stride = dev.size[GTT_PPGTT] / MAPPINGS / GTT_PAGE;
	struct gtt_mapping wanted[MAPPINGS];
	struct gtt_random random = { seed };
	struct gtt_snapshot *snapshot;

	for (size_t i = 0; i < MAPPINGS; i++) {
		wanted[i].address = (i * stride + gtt_random_below(&random, stride - 1)) * GTT_PAGE;
		wanted[i].entry = gtt_pte_encode(platform, GTT_LEVEL_PTE, gtt_random_next(&random),
						 GTT_CACHE_LLC, false);
		map(&roots, wanted[i].address, wanted[i].entry);
	}

	snapshot = gtt_snapshot_take(&dev, GTT_PPGTT);
	assert_int_equal(snapshot->page_count, MAPPINGS);
	for (size_t i = 0; i < MAPPINGS; i++) {
		assert_int_equal(gtt_walk(&dev, GTT_PPGTT, wanted[i].address).depth, levels());
		assert_int_equal(gtt_pte(&dev, GTT_PPGTT, wanted[i].address), wanted[i].entry);
		assert_int_equal(gtt_pte(&dev, GTT_PPGTT, wanted[i].address + GTT_PAGE), unused[0]);
		assert_int_equal(snapshot->pages[i].address, wanted[i].address);
		assert_int_equal(gtt_snapshot_pte(snapshot, wanted[i].address), wanted[i].entry);
	}
	gtt_snapshot_free(snapshot);
}

TEST(walks_and_snapshots_find_what_was_mapped)
{
	for (platform = gtt_platforms; platform < gtt_platforms + GTT_PLATFORM_COUNT; platform++)
		for (uint64_t seed = 1; seed <= 3; seed++)
			check_random_table(seed);
}

TEST(ranges_cross_page_tables)
{
	const uint64_t start = GTT_GIB - 3 * GTT_PAGE;

	for (platform = gtt_platforms; platform < gtt_platforms + GTT_PLATFORM_COUNT; platform++) {
		struct gtt_roots roots = { 0 };
		struct gtt_device dev = new_device(&roots);
		uint64_t *ptes;

		for (uint64_t i = 1; i < 6; i++)
			map(&roots, start + i * GTT_PAGE, i << 12 | 1);
		ptes = gtt_ptes(&dev, GTT_PPGTT, start, 7);
		for (uint64_t i = 0; i < 7; i++)
			assert_int_equal(ptes[i], i % 6 ? i << 12 | 1 : unused[0]);
		free(ptes);
	}
}

TEST(a_bad_pde_ends_the_walk)
{
	static const uint64_t bad[] = { 0x800002a0 /* not valid */, 0x1001 /* not memory */ };
	struct gtt_roots roots = { 0 };
	struct gtt_device dev;

	platform = &gtt_platforms[GTT_HSW];
	dev = new_device(&roots);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct gtt_walk walk;

		set(directory, 5, bad[i]);
		walk = gtt_walk(&dev, GTT_PPGTT, 5 * GTT_GEN6_TABLE_SPAN);
		assert_false(walk.complete);
		assert_int_equal(walk.depth, 1);
		assert_int_equal(walk.steps[0].index, 5);
		assert_int_equal(walk.steps[0].entry, bad[i]);
	}
}
