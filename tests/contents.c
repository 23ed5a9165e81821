// SPDX-License-Identifier: MIT
/*
 * Every way to read and write an object, in random order, between changes of its layout, caching
 * and place. A copy in ordinary memory says what each read must give.
 */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "lib/gtt.h"

#define OBJECTS	     2
#define OBJECT_PAGES 12 /* whole rows of tiles, X or Y, with either stride */
#define OBJECT_BYTES (OBJECT_PAGES * GTT_PAGE)
#define MOVES	     1500
#define MAX_DWORDS   40 /* of an access through a mapping */
#define REMEMBERED   6

static struct gtt_random generator;
static uint64_t hole;

static struct object {
	struct gtt_bo *bo;
	struct gtt_fence layout;
	uint32_t swizzle;
	char *maps[I915_MMAP_OFFSET_UC + 1];
	char copy[OBJECT_BYTES];
	const char *history[REMEMBERED]; /* its latest moves, the newest first */
} objects[OBJECTS];

static uint64_t draw(uint64_t limit)
{
	return gtt_random_below(&generator, limit);
}

struct range {
	uint64_t start, bytes;
};

/* Ends near the edges of lines and pages are the likeliest to go wrong. */
static uint64_t draw_offset(void)
{
	uint64_t unit = draw(2) ? GTT_PAGE : 64;

	return (draw(OBJECT_BYTES / unit) * unit + draw(3) + OBJECT_BYTES - 1) % OBJECT_BYTES;
}

static struct range draw_range(void)
{
	uint64_t one = draw_offset();
	uint64_t other = draw(2) ? draw_offset() : (one + draw(200)) % OBJECT_BYTES;

	return (struct range){ MIN(one, other), MAX(one, other) - MIN(one, other) + 1 };
}

static void assert_same(const struct object *object, const char *found, struct range range)
{
	if (!memcmp(found, object->copy + range.start, range.bytes))
		return;
	for (uint64_t i = 0; i < range.bytes; i++)
		gtt_assert_eq((uint8_t)found[i], (uint8_t)object->copy[range.start + i],
			      "byte 0x%" PRIx64 " of the object", range.start + i);
}

static void write_by_pwrite(struct object *object)
{
	struct range range = draw_range();
	uint64_t noise = gtt_random_next(&generator);

	for (uint64_t i = 0; i < range.bytes; i++)
		object->copy[range.start + i] = (char)(noise + i + i / 251);
	gtt_bo_pwrite(object->bo, range.start, object->copy + range.start, range.bytes);
}

static void read_by_pread(struct object *object)
{
	static char found[OBJECT_BYTES];
	struct range range = draw_range();

	gtt_bo_pread(object->bo, range.start, found, range.bytes);
	assert_same(object, found, range);
}

static void use_mapping(struct object *object, uint64_t kind, uint32_t domain)
{
	struct gtt_fence layout =
		kind == I915_MMAP_OFFSET_GTT ? object->layout : (struct gtt_fence){ 0 };
	uint32_t swizzle = layout.tiling ? object->swizzle : I915_BIT_6_SWIZZLE_NONE;
	bool write = draw(2);

	/* With no LLC, only the CPU's cache is sure to agree with a snooped object. */
	if (domain != I915_GEM_DOMAIN_CPU && !gtt_bo_can_fault_in(object->bo))
		return;
	object->maps[kind] = object->maps[kind] ?: gtt_bo_mmap(object->bo, kind);
	gtt_bo_set_domain(object->bo, domain, write);

	for (uint64_t count = 1 + draw(MAX_DWORDS); count--;) {
		uint64_t offset = draw(OBJECT_BYTES) & -sizeof(uint32_t);
		volatile uint32_t *dword = (volatile uint32_t *)(object->maps[kind] + offset);
		struct range place = { gtt_fenced_offset(layout, swizzle, offset), sizeof(*dword) };
		uint32_t value = write ? gtt_random_next(&generator) : *dword;

		if (write) {
			*dword = value;
			memcpy(object->copy + place.start, &value, sizeof(value));
		}
		assert_same(object, (const char *)&value, place);
	}
}

static void use_aperture(struct object *object)
{
	use_mapping(object, I915_MMAP_OFFSET_GTT, I915_GEM_DOMAIN_GTT);
}

static void use_write_combining(struct object *object)
{
	use_mapping(object, draw(2) ? I915_MMAP_OFFSET_WC : I915_MMAP_OFFSET_UC,
		    I915_GEM_DOMAIN_WC);
}

static void use_cpu(struct object *object)
{
	use_mapping(object, I915_MMAP_OFFSET_WB, I915_GEM_DOMAIN_CPU);
}

static void compare_all(struct object *object)
{
	gtt_bo_set_domain(object->bo, I915_GEM_DOMAIN_CPU, false);
	assert_same(object, gtt_bo_map(object->bo), (struct range){ 0, OBJECT_BYTES });
}

/* Nothing waits for the blit but the driver. */
static void blit_page(struct object *object)
{
	struct object *source = &objects[(object - objects + 1) % OBJECTS];
	struct gtt_device *dev = object->bo->dev;
	struct gtt_batch *batch = gtt_batch_begin(dev, gtt_engine(dev, GTT_BCS));
	uint64_t to = draw(OBJECT_PAGES) * GTT_PAGE, from = draw(OBJECT_PAGES) * GTT_PAGE;

	source->bo->exec_flags = 0;
	object->bo->exec_flags = EXEC_OBJECT_WRITE;
	if (dev->platform->gen < 8 && !draw(4))
		object->bo->exec_flags |= EXEC_OBJECT_NEEDS_GTT;
	if (!draw(3))
		gtt_bo_place(object->bo, hole + draw(2 * OBJECT_PAGES) * GTT_PAGE);
	gtt_emit_copy(batch, gtt_at(object->bo, to), gtt_at(source->bo, from), GTT_PAGE);
	gtt_batch_submit(batch, 0);
	memcpy(object->copy + to, source->copy + from, GTT_PAGE);
}

static void change_tiling(struct object *object)
{
	object->layout.tiling = draw(I915_TILING_Y + 1);
	object->layout.stride = GTT_TILE_ROW_BYTES * (draw(2) ? 1 : 3);
	gtt_bo_set_tiling(object->bo, object->layout.tiling, object->layout.stride);
	object->swizzle = gtt_bo_swizzle(object->bo);
}

static void change_caching(struct object *object)
{
	static const enum gtt_cache levels[] = { GTT_CACHE_NONE, GTT_CACHE_LLC, GTT_CACHE_WT };

	gtt_bo_set_cache(object->bo, levels[draw(ARRAY_SIZE(levels))]);
}

static void unmap(struct object *object)
{
	size_t kind = draw(ARRAY_SIZE(object->maps));

	if (object->maps[kind])
		munmap(object->maps[kind], OBJECT_BYTES);
	object->maps[kind] = NULL;
}

static void shrink(struct object *object)
{
	gtt_drop_caches(object->bo->dev, GTT_DROP_RETIRE | GTT_DROP_BOUND | GTT_DROP_UNBOUND);
}

static const struct move {
	const char *name;
	void (*make)(struct object *object);
	unsigned int weight;
} moves[] = {
	{ "pwrite", write_by_pwrite, 6 },
	{ "pread", read_by_pread, 4 },
	{ "GTT mapping", use_aperture, 6 },
	{ "WC mapping", use_write_combining, 2 },
	{ "CPU mapping", use_cpu, 2 },
	{ "comparison", compare_all, 2 },
	{ "blit", blit_page, 3 },
	{ "SET_TILING", change_tiling, 4 },
	{ "SET_CACHING", change_caching, 1 },
	{ "munmap", unmap, 1 },
	{ "shrinker", shrink, 1 },
};

static const struct move *draw_move(void)
{
	unsigned int total = 0;
	const struct move *move;

	for (move = moves; move < moves + ARRAY_SIZE(moves); move++)
		total += move->weight;
	total = draw(total);
	for (move = moves; total >= move->weight; move++)
		total -= move->weight;
	return move;
}

static void make_move(struct object *object, const struct move *move, uint64_t number)
{
	char story[REMEMBERED * 16];
	int length = 0;

	memmove(object->history + 1, object->history, sizeof(object->history) - sizeof(char *));
	object->history[0] = move->name;
	for (size_t i = REMEMBERED; i--;)
		if (object->history[i])
			length += snprintf(story + length, sizeof(story) - length, "%s%s",
					   length ? ", " : "", object->history[i]);
	gtt_case("move %" PRIu64 " with --seed %" PRIu64 "; the object's latest: %s", number,
		 gtt_test_seed(), story);
	move->make(object);
}

GTT_TEST(
	sequence, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	.doc = "After any seeded sequence of accesses and changes, each read gives the last write.")
{
	uint64_t soak_end = gtt_now_ns() + gtt_soak_seconds() * GTT_NS_PER_SECOND;

	generator.state = gtt_test_seed();
	hole = gtt_find_hole(dev, 3 * OBJECT_BYTES);
	for (size_t i = 0; i < OBJECTS; i++)
		objects[i].bo = gtt_bo_create(dev, OBJECT_BYTES);

	/* Only then does pwrite ever take the aperture. */
	gtt_hold_forcewake(dev);
	for (uint64_t number = 0; number < MOVES || gtt_now_ns() < soak_end; number++)
		make_move(&objects[draw(OBJECTS)], draw_move(), number);
	for (size_t i = 0; i < OBJECTS; i++)
		compare_all(&objects[i]);
}
