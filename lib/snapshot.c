// SPDX-License-Identifier: MIT
/* Copying whole tables quickly: nearly every entry is scratch, and is passed over in bulk. */
#include <stdlib.h>
#include <string.h>

#include "lib/check.h"
#include "lib/probe.h"
#include "lib/snapshot.h"

#define WORDS_PER_PAGE (GTT_PAGE / sizeof(uint64_t))
#define CHUNK_PAGES    16

static void add_mapping(struct gtt_mapping **list, size_t *count, struct gtt_mapping mapping)
{
	*list = gtt_grow(*list, *count, sizeof(mapping));
	(*list)[(*count)++] = mapping;
}

static bool page_is_filled_with(const uint64_t *words, uint64_t pattern)
{
	uint64_t difference = 0;

	for (const uint64_t *word = words; word < words + WORDS_PER_PAGE; word += 4)
		difference |= (word[0] ^ pattern) | (word[1] ^ pattern) | (word[2] ^ pattern) |
			      (word[3] ^ pattern);
	return !difference;
}

/* Where i915 never clears the GGTT, it holds whatever was in memory at boot. Its own are plain. */
static bool is_junk(const struct gtt_snapshot *snapshot, uint64_t entry)
{
	const uint64_t page = GTT_BITS(snapshot->dev->platform->page_address_bits - 1, 12);

	return snapshot->table == GTT_GLOBAL && !snapshot->dev->clears_ggtt && (entry & ~page) != 1;
}

/* What fills a page of a table that maps nothing. */
static uint64_t scratch_qword(const struct gtt_snapshot *snapshot)
{
	uint64_t scratch = snapshot->scratch;

	return snapshot->dev->platform->entry_bytes == 4 ? scratch << 32 | scratch : scratch;
}

/* Take in one page of PTEs, the first of which maps @address. */
static void scan_ptes(struct gtt_snapshot *snapshot, const uint64_t *words, uint64_t address)
{
	const size_t width = snapshot->dev->platform->entry_bytes;
	struct gtt_mapping mapping = { .address = address,
				       .level = gtt_pte_level(snapshot->table) };
	uint64_t scratch = snapshot->scratch;

	if (page_is_filled_with(words, scratch_qword(snapshot)))
		return;

	for (size_t i = 0; i < GTT_PAGE / width; i++, mapping.address += GTT_PAGE) {
		mapping.entry = width == 4 ? (uint32_t)(words[i / 2] >> i % 2 * 32) : words[i];
		if (mapping.entry == scratch || is_junk(snapshot, mapping.entry) ||
		    (snapshot->table == GTT_GLOBAL &&
		     gtt_is_directory_slot(snapshot->dev, mapping.address)))
			continue;
		add_mapping(&snapshot->pages, &snapshot->page_count, mapping);
	}
}

/* Whether a page of the table that the probe sums up as @qword can be passed over. */
static bool maps_nothing(const struct gtt_snapshot *snapshot, uint64_t qword)
{
	return qword != UINT64_MAX &&
	       (qword == scratch_qword(snapshot) || is_junk(snapshot, qword));
}

static void scan_flat_table(struct gtt_snapshot *snapshot, enum gtt_probe_file file,
			    enum gtt_probe_file summary_file)
{
	const uint64_t span = GTT_PAGE / snapshot->dev->platform->entry_bytes * GTT_PAGE;
	const size_t pages = (snapshot->dev->size[snapshot->table] + span - 1) / span;
	uint64_t *summary = gtt_calloc(pages, sizeof(*summary));
	static uint64_t chunk[CHUNK_PAGES][WORDS_PER_PAGE];

	gtt_probe_read(summary_file, 0, summary, pages * sizeof(*summary));
	for (size_t first = 0, count; first < pages; first += count ?: 1) {
		for (count = 0; count < CHUNK_PAGES && first + count < pages &&
				!maps_nothing(snapshot, summary[first + count]);
		     count++)
			;
		if (count)
			gtt_probe_read(file, first * GTT_PAGE, chunk, count * GTT_PAGE);
		for (size_t i = 0; i < count; i++)
			scan_ptes(snapshot, chunk[i], (first + i) * span);
	}
	free(summary);
}

static void scan_gen6_ppgtt(struct gtt_snapshot *snapshot)
{
	uint32_t pdes[GTT_GEN6_PDES];

	gtt_probe_read(GTT_PROBE_PD, 0, pdes, sizeof(pdes));
	for (size_t i = 0; i < GTT_GEN6_PDES; i++)
		add_mapping(
			&snapshot->links, &snapshot->link_count,
			(struct gtt_mapping){ i * GTT_GEN6_TABLE_SPAN, pdes[i], GTT_LEVEL_PDE });
	scan_flat_table(snapshot, GTT_PROBE_PPGTT, GTT_PROBE_PPGTT_SUMMARY);
}

/* @empty remembers, for each level, an entry with only scratch under it: most entries are that. */
static void scan_gen8_table(struct gtt_snapshot *snapshot, uint64_t table, enum gtt_level level,
			    uint64_t address, uint64_t empty[])
{
	const struct gtt_platform *platform = snapshot->dev->platform;
	uint64_t entries[GTT_GEN8_ENTRIES];

	gtt_assert(!__gtt_probe_read(GTT_PROBE_MEMORY, table, entries, sizeof(entries)),
		   "the table of %ss for 0x%08" PRIx64 " is at 0x%08" PRIx64
		   ", which is not system memory that the GPU can reach",
		   gtt_level_name(level), address, table);
	if (level == GTT_LEVEL_PTE) {
		scan_ptes(snapshot, entries, address);
		return;
	}

	for (size_t i = 0; i < GTT_GEN8_ENTRIES; i++) {
		struct gtt_mapping link = { address + i * gtt_level_span(platform, level),
					    entries[i], level };
		size_t pages_before = snapshot->page_count;
		struct gtt_entry entry;

		if (link.entry && link.entry == empty[level])
			continue;
		entry = gtt_entry_decode(platform, level, link.entry);
		gtt_assert(entry.valid, "the %s for 0x%08" PRIx64 " is 0x%016" PRIx64 ", not valid",
			   gtt_level_name(level), link.address, link.entry);
		scan_gen8_table(snapshot, entry.address, level - 1, link.address, empty);
		if (snapshot->page_count == pages_before)
			empty[level] = link.entry;
		else
			add_mapping(&snapshot->links, &snapshot->link_count, link);
	}
}

static void scan_gen8_ppgtt(struct gtt_snapshot *snapshot)
{
	const struct gtt_roots *roots = gtt_roots(snapshot->dev);
	uint64_t empty[GTT_LEVEL_PML4E + 1] = { 0 };

	if (snapshot->dev->platform->ppgtt_address_bits > 32) {
		scan_gen8_table(snapshot, roots->pdp[0], GTT_LEVEL_PML4E, 0, empty);
		return;
	}
	for (size_t i = 0; i < GTT_GEN8_PDPS; i++)
		scan_gen8_table(snapshot, roots->pdp[i], GTT_LEVEL_PDE, i * GTT_GIB, empty);
}

struct gtt_snapshot *gtt_snapshot_take(struct gtt_device *dev, enum gtt_table table)
{
	struct gtt_snapshot *snapshot = gtt_calloc(1, sizeof(*snapshot));

	snapshot->dev = dev;
	snapshot->table = table;
	if (!dev->size[table])
		return snapshot;

	snapshot->scratch = gtt_scratch_pte(dev, table);
	if (table == GTT_GLOBAL)
		scan_flat_table(snapshot, GTT_PROBE_GGTT, GTT_PROBE_GGTT_SUMMARY);
	else if (dev->platform->gen < 8)
		scan_gen6_ppgtt(snapshot);
	else
		scan_gen8_ppgtt(snapshot);
	return snapshot;
}

void gtt_snapshot_free(struct gtt_snapshot *snapshot)
{
	free(snapshot->pages);
	free(snapshot->links);
	free(snapshot);
}

/* Both kinds of item that are searched start with their key. */
static int compare_keys(const void *a, const void *b)
{
	uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;

	return (first > second) - (first < second);
}

uint64_t gtt_snapshot_pte(const struct gtt_snapshot *snapshot, uint64_t address)
{
	const struct gtt_mapping *found = NULL;

	address -= address % GTT_PAGE;
	if (snapshot->page_count)
		found = bsearch(&address, snapshot->pages, snapshot->page_count, sizeof(*found),
				compare_keys);
	return found ? found->entry : snapshot->scratch;
}

void gtt_page_set_add(struct gtt_page_set *set, const struct gtt_snapshot *snapshot)
{
	for (size_t i = 0; i < snapshot->page_count; i++) {
		const struct gtt_mapping *mapping = &snapshot->pages[i];

		set->items = gtt_grow(set->items, set->count, sizeof(*set->items));
		set->items[set->count++] = (struct gtt_mapped_page){
			gtt_pte_page(snapshot->dev, snapshot->table, mapping->entry),
			mapping->address,
		};
	}
	if (set->count)
		qsort(set->items, set->count, sizeof(*set->items), compare_keys);
}

const struct gtt_mapped_page *gtt_page_set_find(const struct gtt_page_set *set, uint64_t page)
{
	if (!set->count)
		return NULL;
	return bsearch(&page, set->items, set->count, sizeof(*set->items), compare_keys);
}
