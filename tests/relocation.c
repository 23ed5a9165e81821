// SPDX-License-Identifier: MIT
/*
 * Where execbuffer puts objects, and how it tells a batch. Without an LLC it writes relocations as
 * pwrite does: through the aperture, with the batch pinned there or mapped one page at a time.
 */
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <xf86drm.h>

#include "lib/gtt.h"

#define BATCH_PAGES 4
#define ROUNDS	    3
#define VALUE	    0x600d0000

/* The driver keeps batches this far from address 0, for the sake of negative deltas. */
#define BATCH_BIAS (256 * GTT_KIB)

/* An object's end, too, must fit 32 bits, unless it has EXEC_OBJECT_SUPPORTS_48B_ADDRESS. */
#define LOW_END (4 * GTT_GIB - GTT_PAGE)

/* A batch with a store in each of its pages, and so a relocation in each. */
static struct gtt_batch *spread_batch(struct gtt_device *dev, struct gtt_bo *target)
{
	struct gtt_batch *batch = gtt_batch_create(dev, dev->engines, BATCH_PAGES * GTT_PAGE);

	for (uint64_t page = 0; page < BATCH_PAGES; page++) {
		batch->length = page * GTT_PAGE;
		gtt_emit_store(batch, gtt_at(target, page * GTT_PAGE), VALUE + page);
	}
	return batch;
}

/* The first relocation may go through the CPU's cache; later ones find the batch flushed. */
static void follow_moves(struct gtt_batch *batch, struct gtt_bo *target, uint64_t hole)
{
	struct gtt_device *dev = batch->dev;

	for (uint64_t round = 0; round < ROUNDS; round++) {
		gtt_case("move number %" PRIu64 " of the target", round);
		gtt_bo_place(target, hole + round * target->size);
		gtt_batch_run(batch, 0);
		for (uint64_t page = 0; page < BATCH_PAGES; page++) {
			gtt_assert_holds(dev, dev->exec_table, target, page * GTT_PAGE,
					 VALUE + page);
			gtt_bo_write(target, page * GTT_PAGE, 0);
		}
	}
}

GTT_TEST(leaves_no_pin, .claim = "pin-pwrite", .needs = GTT_NEEDS_PROBE,
	 .doc = "Relocations in each page of a batch follow their target, and leave no pin.")
{
	struct gtt_bo *target = gtt_bo_create(dev, BATCH_PAGES * GTT_PAGE);
	struct gtt_batch *batch = spread_batch(dev, target);

	/* Only a batch that lies within the aperture is pinned there. */
	gtt_bo_fault_in(batch->bo);
	gtt_bo_place(batch->bo, batch->bo->global_address);
	follow_moves(batch, target, gtt_find_hole(dev, ROUNDS * target->size));
	gtt_assert_discardable(batch->bo);
}

GTT_TEST(beyond_aperture, .claim = "pin-pwrite", .needs = GTT_NEEDS_ALIASING | GTT_NEEDS_PROBE,
	 .doc = "Relocations work in a batch beyond the aperture, "
		"and leave none of it in the GGTT.")
{
	struct gtt_bo *target = gtt_bo_create(dev, BATCH_PAGES * GTT_PAGE);
	struct gtt_batch *batch = spread_batch(dev, target);
	uint64_t hole = gtt_find_hole(dev, (1 + ROUNDS) * target->size);

	gtt_bo_place(batch->bo, hole);
	follow_moves(batch, target, hole + batch->bo->size);

	/* Marked any earlier, the batch would have run its marks as commands. */
	gtt_bo_mark(batch->bo);
	gtt_assert_absent(dev, GTT_GLOBAL, batch->bo);
}

/* Pages that cannot all be present at once: each needs a fence, and there is one too few. */
static void *map_elusive_pages(struct gtt_device *dev, size_t pages)
{
	char *room = gtt_map_pages(NULL, pages * GTT_PAGE, MAP_PRIVATE);

	for (size_t page = 0; page < pages; page++) {
		struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);
		void *map;

		gtt_bo_set_tiling(bo, I915_TILING_X, GTT_TILE_ROW_BYTES);
		map = mmap(room + page * GTT_PAGE, GTT_PAGE, PROT_READ | PROT_WRITE,
			   MAP_SHARED | MAP_FIXED, dev->fd,
			   gtt_bo_mmap_offset(bo, I915_MMAP_OFFSET_GTT));
		gtt_assert_errno(map == MAP_FAILED ? -errno : 0, 0, "mapping an object");
	}
	return room;
}

/* Clients submit the same list again, so of each object only the address may change. */
static int ioctl_with_list_check(int fd, unsigned long request, void *argument)
{
	struct drm_i915_gem_execbuffer2 *exec = argument;
	struct drm_i915_gem_exec_object2 *list, before[2];
	int result;

	if (request != DRM_IOCTL_I915_GEM_EXECBUFFER2 || exec->buffer_count != ARRAY_SIZE(before))
		return drmIoctl(fd, request, argument);
	list = (void *)(uintptr_t)exec->buffers_ptr;
	memcpy(before, list, sizeof(before));
	result = drmIoctl(fd, request, argument);
	for (size_t i = 0; i < ARRAY_SIZE(before); i++) {
		before[i].offset = list[i].offset;
		gtt_assert(!memcmp(&before[i], &list[i], sizeof(*list)),
			   "execbuffer has changed more than the address of object %zu in its list",
			   i);
	}
	return result;
}

/* A page of the list repeats one relocation, and the list repeats the batch's. */
static void check_list_in(struct gtt_device *dev, struct drm_i915_gem_relocation_entry *list,
			  size_t pages, bool paged_out)
{
	struct gtt_bo *target = gtt_bo_create_marked(dev, BATCH_PAGES * GTT_PAGE);
	struct gtt_batch *batch = spread_batch(dev, target);
	const size_t per_page = GTT_PAGE / sizeof(*list);

	for (size_t i = 0; i < pages * per_page; i++)
		list[i] = batch->relocations[i / per_page % BATCH_PAGES];
	batch->relocations = list;
	batch->relocation_count = pages * per_page;
	if (paged_out)
		madvise(list, pages * GTT_PAGE, MADV_DONTNEED);

	/* Gen7's parser adds an object of its own to the driver's copy of the list. */
	dev->ioctl = ioctl_with_list_check;
	gtt_batch_run(batch, GTT_EXEC_PARSED);
	gtt_assert(target->address % GTT_PAGE == 0, "execbuffer has not reported an address");
	gtt_assert_mapped(dev, dev->exec_table, target);
	for (uint64_t page = 0; page < BATCH_PAGES; page++)
		gtt_assert_holds(dev, dev->exec_table, target, page * GTT_PAGE, VALUE + page);

	gtt_case("the target moves, and the same list is used again");
	follow_moves(batch, target, gtt_find_hole(dev, ROUNDS * target->size));
}

GTT_TEST(list_not_present, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "Relocations are made, and addresses reported, if their list needs page faults.")
{
	size_t pages = gtt_fence_count(dev) + 1;

	gtt_case("execbuffer can fault the list in");
	check_list_in(dev, gtt_map_pages(NULL, BATCH_PAGES * GTT_PAGE, MAP_SHARED), BATCH_PAGES,
		      true);
	gtt_case("execbuffer has to copy the list");
	check_list_in(dev, map_elusive_pages(dev, pages), pages, false);
}

GTT_TEST(read_only_list, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Relocations are made even if the driver cannot write back to their list.")
{
	struct gtt_bo *target = gtt_bo_create(dev, BATCH_PAGES * GTT_PAGE);
	struct gtt_batch *batch = spread_batch(dev, target);
	void *list = gtt_map_pages(NULL, GTT_PAGE, MAP_PRIVATE);

	batch->relocations = memcpy(list, batch->relocations,
				    batch->relocation_count * sizeof(*batch->relocations));

	/* To fault the list in, the driver would have to write to it. */
	gtt_set_up(!mlock(list, GTT_PAGE) && !mprotect(list, GTT_PAGE, PROT_READ),
		   "cannot protect a page: %s", strerror(errno));
	follow_moves(batch, target, gtt_find_hole(dev, ROUNDS * target->size));
}

/* The GPU wants the upper bits of an address to repeat bit 47. */
static uint64_t canonical(uint64_t address)
{
	return address & GTT_BIT(47) ? address | GTT_BITS(63, 48) : address & GTT_BITS(47, 0);
}

/* @bo gets one relocation, to the empty batch at @address, and must change in just that place. */
static void check_value(struct gtt_bo *bo, uint64_t offset, struct gtt_bo *batch, uint64_t address,
			int32_t delta)
{
	struct drm_i915_gem_relocation_entry relocation = { batch->handle, delta, offset,
							    GTT_NO_ADDRESS };
	struct drm_i915_gem_exec_object2 list[] = {
		{ bo->handle, 1, (uintptr_t)&relocation },
		{ batch->handle, .offset = canonical(address),
		  .flags = EXEC_OBJECT_PINNED | EXEC_OBJECT_SUPPORTS_48B_ADDRESS },
	};
	struct drm_i915_gem_execbuffer2 exec = { (uintptr_t)list, ARRAY_SIZE(list) };
	uint32_t wanted[2 * GTT_PAGE / sizeof(uint32_t)], found[ARRAY_SIZE(wanted)];

	gtt_case("0x%" PRIx64 " and a delta of %" PRId32 ", at 0x%" PRIx64, address, delta, offset);
	memset(wanted, 0x5a, sizeof(wanted));
	gtt_bo_pwrite(bo, 0, wanted, sizeof(wanted));
	memcpy((char *)wanted + offset, &(uint64_t){ canonical(address + delta) },
	       bo->dev->platform->entry_bytes);

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_EXECBUFFER2, &exec);
	gtt_assert_eq(list[1].offset, canonical(address), "the address that execbuffer reports");
	gtt_assert_eq(relocation.presumed_offset, canonical(address),
		      "the relocation's new presumed_offset");
	gtt_bo_pread(bo, 0, found, sizeof(found));
	for (size_t i = 0; i < ARRAY_SIZE(found); i++)
		gtt_assert_eq(found[i], wanted[i], "the dword at 0x%zx", i * sizeof(*found));
}

GTT_TEST(values, .claim = "geometry",
	 .doc = "A relocation writes just its canonical address, for any delta and across pages.")
{
	static const int32_t deltas[] = { 1, -1, INT32_MAX, INT32_MIN };
	const uint64_t last = 2 * GTT_PAGE - dev->platform->entry_bytes;
	const uint64_t offsets[] = { 0, GTT_PAGE - sizeof(uint32_t), last };
	struct gtt_bo *bo = gtt_bo_create(dev, 2 * GTT_PAGE), *batch = gtt_bo_create(dev, GTT_PAGE);
	uint64_t address = dev->size[dev->exec_table] > GTT_BIT(47) ? GTT_BIT(47) :
								      gtt_find_hole(dev, GTT_PAGE);

	gtt_bo_write(batch, 0, MI_BATCH_BUFFER_END);
	for (int level = 0; level < 2; level++) {
		gtt_bo_toggle_cache(bo);
		for (size_t i = 0; i < ARRAY_SIZE(deltas) * ARRAY_SIZE(offsets); i++)
			check_value(bo, offsets[i % ARRAY_SIZE(offsets)], batch, address,
				    deltas[i / ARRAY_SIZE(offsets)]);
	}
}

GTT_TEST(read_only_object, .claim = "shared",
	 .doc = "No relocation is written to a userptr object that its owner may only read.")
{
	uint32_t *memory = gtt_map_pages(NULL, GTT_PAGE, MAP_PRIVATE);
	struct gtt_bo *batch = gtt_bo_create(dev, GTT_PAGE), *bo = NULL;
	struct drm_i915_gem_relocation_entry relocation = { batch->handle, VALUE,
							    .presumed_offset = GTT_NO_ADDRESS };
	struct drm_i915_gem_exec_object2 list[] = { { 0, 1, (uintptr_t)&relocation },
						    { batch->handle } };
	struct drm_i915_gem_execbuffer2 exec = { (uintptr_t)list, ARRAY_SIZE(list) };

	gtt_require(dev->platform->has_read_only, "%s has no read-only objects",
		    dev->platform->title);

	/* Untouched, this would be the page of zeros that all processes share. */
	memory[0] = 1;
	gtt_set_up(!mprotect(memory, GTT_PAGE, PROT_READ), "cannot protect a page: %s",
		   strerror(errno));
	gtt_assert_errno(
		__gtt_bo_create_userptr(dev, memory, GTT_PAGE, I915_USERPTR_READ_ONLY, &bo), 0,
		"GEM_USERPTR");
	list[0].handle = bo->handle;
	gtt_bo_write(batch, 0, MI_BATCH_BUFFER_END);
	__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_EXECBUFFER2, &exec);
	gtt_bo_wait(batch);
	gtt_assert_eq(memory[0], 1, "the first dword of the read-only page");
}

GTT_TEST(batch_bias, .claim = "geometry", .needs = GTT_NEEDS_PPGTT,
	 .doc = "A batch with relocations is kept 256 KiB away from address 0.")
{
	struct gtt_bo *target = gtt_bo_create(dev, BATCH_PAGES * GTT_PAGE);
	struct gtt_batch *batch = spread_batch(dev, target);

	/* The driver tries first the address that a client presumes. */
	batch->bo->address = BATCH_BIAS / 2;
	gtt_batch_run(batch, 0);
	gtt_assert(batch->bo->address >= BATCH_BIAS, "the batch is at 0x%08" PRIx64,
		   batch->bo->address);
}

GTT_TEST(low_addresses, .claim = "gen8-four-level", .gens = GTT_GEN8,
	 .doc = "An object leaves the space above 4 GiB when its user can no longer address that.")
{
	const uint64_t ends[] = { dev->size[GTT_PPGTT], 4 * GTT_GIB + GTT_PAGE, 4 * GTT_GIB };
	struct gtt_bo *target = gtt_bo_create(dev, BATCH_PAGES * GTT_PAGE);
	struct gtt_batch *batch = spread_batch(dev, target);

	gtt_require(dev->size[GTT_PPGTT] > 4 * GTT_GIB, "%s has no addresses above 4 GiB",
		    dev->platform->title);
	for (size_t i = 0; i < ARRAY_SIZE(ends); i++) {
		follow_moves(batch, target, ends[i] - ROUNDS * target->size);

		gtt_case("it ended at 0x%" PRIx64 ", and has lost the 48-bit flag", ends[i]);
		target->exec_flags = 0;
		gtt_batch_run(batch, 0);
		gtt_assert(target->address + target->size <= LOW_END,
			   "the object is at 0x%08" PRIx64, target->address);
		gtt_assert_holds(dev, GTT_PPGTT, target, 0, VALUE);
	}
}

static void run_from(struct gtt_device *dev, const struct gtt_engine *engine, uint64_t address,
		     struct gtt_bo *result, uint32_t value)
{
	struct gtt_batch *batch = gtt_batch_create(dev, engine, GTT_PAGE);

	gtt_bo_place(batch->bo, address);
	gtt_emit_store(batch, gtt_at(result, 0), value);
	gtt_batch_run(batch, 0);
	gtt_assert_eq(gtt_bo_read(result, 0), value, "what the batch at 0x%012" PRIx64 " stored",
		      address);
}

GTT_TEST(high_batches, .claim = "gen8-four-level", .gens = GTT_GEN8, .engines = GTT_ALL_ENGINES,
	 .doc = "A batch is started with every bit of its address, up to bit 47.")
{
	struct gtt_bo *result = gtt_bo_create(dev, GTT_PAGE);

	gtt_require(dev->size[GTT_PPGTT] > 4 * GTT_GIB, "%s has no addresses above 4 GiB",
		    dev->platform->title);

	/* This batch stays bound, and is what an address that loses its upper bit leads to. */
	run_from(dev, engine, GTT_GIB, result, VALUE);
	for (uint32_t bit = 32; GTT_BIT(bit) < dev->size[GTT_PPGTT]; bit++)
		run_from(dev, engine, GTT_BIT(bit) + GTT_GIB, result, VALUE + bit);
}
