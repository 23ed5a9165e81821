// SPDX-License-Identifier: MIT
/* Making room. Padding fills an address space without using memory. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/gtt.h"
#include "lib/kms/all.h"

#define OBJECT_BYTES (2 * GTT_PAGE)
#define LOW_ZONE     (4 * GTT_GIB) /* for objects without EXEC_OBJECT_SUPPORTS_48B_ADDRESS */

#define FAULT_SECONDS 20

#define POOL_OBJECTS 24
#define SET_OBJECTS  5
#define ROUNDS	     24

static uint32_t last_value = 0xe71c0000;

/* The addresses that an ordinary object can have. */
static uint64_t space(const struct gtt_device *dev)
{
	return MIN(dev->size[dev->exec_table], LOW_ZONE);
}

/* In a shared table, other clients' pinned objects decide what fits. */
static void require_own_space(const struct gtt_device *dev)
{
	gtt_require(dev->ppgtt_type == GTT_PPGTT_FULL || gtt_is_alone(dev),
		    "other clients share the address space");
}

static struct gtt_bo *create_padded(struct gtt_device *dev, uint64_t room)
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

	bo->padded_size = room;
	return bo;
}

static uint64_t end_of(const struct gtt_bo *bo)
{
	return bo->address + MAX(bo->size, bo->padded_size);
}

static bool overlap(const struct gtt_bo *a, const struct gtt_bo *b)
{
	return a->address < end_of(b) && b->address < end_of(a);
}

static void assert_within_limits(const struct gtt_bo *bo, uint64_t asked)
{
	if (bo->exec_flags & EXEC_OBJECT_PINNED)
		gtt_assert_eq(bo->address, asked, "the address of a pinned object");
	gtt_assert(bo->address % (bo->alignment ?: GTT_PAGE) == 0,
		   "the object at 0x%08" PRIx64 " is not aligned to 0x%" PRIx64, bo->address,
		   bo->alignment);
	gtt_assert(bo->exec_flags & EXEC_OBJECT_SUPPORTS_48B_ADDRESS || end_of(bo) <= LOW_ZONE,
		   "an object without the 48-bit flag ends at 0x%" PRIx64, end_of(bo));
}

/* One batch stores to all of them. Each must lie within its limits, and clear of the others. */
static void run_set(struct gtt_device *dev, struct gtt_bo *const *bos, size_t count)
{
	struct gtt_batch *batch = gtt_batch_begin(dev, gtt_engine(dev, GTT_BCS));
	uint64_t asked[SET_OBJECTS];

	last_value++;
	for (size_t i = 0; i < count; i++) {
		asked[i] = bos[i]->address;
		gtt_emit_store(batch, gtt_at(bos[i], 0), last_value);
	}
	gtt_batch_run(batch, 0);

	for (size_t i = 0; i < count; i++) {
		assert_within_limits(bos[i], asked[i]);
		for (size_t other = 0; other <= i; other++)
			gtt_assert(!overlap(bos[i], other < i ? bos[other] : batch->bo),
				   "another object lies between 0x%08" PRIx64 " and 0x%08" PRIx64,
				   bos[i]->address, end_of(bos[i]));
		gtt_assert_mapped(dev, dev->exec_table, bos[i]);
		gtt_assert_holds(dev, dev->exec_table, bos[i], 0, last_value);
	}
}

static void run_one(struct gtt_bo *bo)
{
	run_set(bo->dev, &bo, 1);
}

static bool is_at_its_address(const struct gtt_bo *bo)
{
	struct gtt_device *dev = bo->dev;

	return gtt_is_marked_as(
		gtt_pte_page(dev, dev->exec_table, gtt_pte(dev, dev->exec_table, bo->address)),
		bo->id);
}

GTT_TEST(makes_room, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "In a full address space, each new object evicts those in its way, and not all.")
{
	struct gtt_bo *bos[12];

	require_own_space(dev);
	for (size_t i = 0; i < ARRAY_SIZE(bos); i++) {
		size_t left = 0;

		gtt_case("object %zu, each an eighth of the space", i);
		bos[i] = create_padded(dev, space(dev) / 8);
		run_one(bos[i]);
		for (size_t old = 0; old < i; old++) {
			if (overlap(bos[old], bos[i]))
				gtt_assert_absent(dev, dev->exec_table, bos[old]);
			left += is_at_its_address(bos[old]);
		}
		gtt_assert(left >= MIN(i, 3), "only %zu objects have kept their places", left);
	}
}

GTT_TEST(repacks, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "Execbuffer moves a batch's own objects if only then they all fit.")
{
	require_own_space(dev);
	for (int order = 0; order < 4; order++) {
		struct gtt_bo *small = create_padded(dev, 0);
		struct gtt_bo *giant = create_padded(dev, space(dev) / 4 * 3);
		bool pinned = order & 2;

		gtt_case("%s object of three quarters of the space, listed %s a small one",
			 pinned ? "a pinned" : "an", order & 1 ? "before" : "after");
		gtt_bo_place(small, space(dev) / 2);
		run_one(small);
		small->exec_flags = 0;
		if (pinned)
			gtt_bo_place(giant, space(dev) / 8);
		run_set(dev,
			order & 1 ? (struct gtt_bo *[]){ giant, small } :
				    (struct gtt_bo *[]){ small, giant },
			2);
		gtt_bo_close(small);
		gtt_bo_close(giant);
	}
}

/* At most one object of a set is pinned and none is large, so that every set fits. */
static void draw_limits(struct gtt_random *random, struct gtt_bo *bo, bool may_pin)
{
	uint64_t unit = space(bo->dev) / 64;

	bo->padded_size = gtt_random_below(random, 6) * unit;
	bo->alignment = gtt_random_below(random, 2) ? unit >> gtt_random_below(random, 12) : 0;
	bo->exec_flags = gtt_random_below(random, 2) ? EXEC_OBJECT_SUPPORTS_48B_ADDRESS : 0;
	if (bo->dev->platform->gen < 8 && !gtt_random_below(random, 4))
		bo->exec_flags |= EXEC_OBJECT_NEEDS_GTT;
	if (may_pin && gtt_random_below(random, 2))
		gtt_bo_place(bo, (16 + gtt_random_below(random, 32)) * unit);
}

GTT_TEST(random_sets, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "Seeded sets of objects, whose limits keep changing, are each placed within them.")
{
	struct gtt_random random = { gtt_test_seed() };
	struct gtt_bo *pool[POOL_OBJECTS];

	require_own_space(dev);
	for (size_t i = 0; i < POOL_OBJECTS; i++)
		pool[i] = create_padded(dev, 0);
	for (int round = 0; round < ROUNDS; round++) {
		size_t pinned = gtt_random_below(&random, SET_OBJECTS);

		gtt_case("round %d; repeat it with --seed %" PRIu64, round, gtt_test_seed());
		gtt_random_shuffle(&random, pool, POOL_OBJECTS, sizeof(*pool));
		for (size_t i = 0; i < SET_OBJECTS; i++)
			draw_limits(&random, pool[i], i == pinned);
		run_set(dev, pool, SET_OBJECTS);
	}
}

GTT_TEST(low_zone_first, .claim = "evict", .gens = GTT_GEN8, .needs = GTT_NEEDS_PROBE,
	 .doc = "An object that can lie anywhere leaves the low 4 GiB to one that cannot.")
{
	struct gtt_bo *anywhere = create_padded(dev, LOW_ZONE / 4 * 3);
	struct gtt_bo *low = create_padded(dev, LOW_ZONE / 4 * 3);

	gtt_require(dev->size[GTT_PPGTT] > LOW_ZONE, "%s has 32-bit addresses",
		    dev->platform->title);
	run_one(anywhere);
	anywhere->exec_flags = EXEC_OBJECT_SUPPORTS_48B_ADDRESS;
	run_set(dev, (struct gtt_bo *[]){ anywhere, low }, 2);

	gtt_case("they change parts");
	low->exec_flags = anywhere->exec_flags;
	anywhere->exec_flags = 0;
	run_set(dev, (struct gtt_bo *[]){ low, anywhere }, 2);
}

static int try_pair(struct gtt_bo *first, struct gtt_bo *second)
{
	struct gtt_batch *batch = gtt_batch_begin(first->dev, first->dev->engines);

	gtt_batch_use(batch, first);
	gtt_batch_use(batch, second);
	return __gtt_batch_submit(batch, 0);
}

GTT_TEST(gives_up, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "Execbuffer refuses a set that cannot fit, and each of its objects works after it.")
{
	struct gtt_bo *first = create_padded(dev, space(dev) / 8 * 5);
	struct gtt_bo *second = create_padded(dev, first->padded_size);
	int result;

	require_own_space(dev);
	gtt_assert_errno(try_pair(first, second), ENOSPC, "execbuffer of more than the space");
	run_one(first);
	run_one(second);

	gtt_case("two objects are pinned over each other");
	first->padded_size = second->padded_size = 0;
	gtt_bo_place(first, space(dev) / 2);
	gtt_bo_place(second, first->address + GTT_PAGE);
	result = try_pair(first, second);
	gtt_assert(result == -EINVAL || result == -ENOSPC, "execbuffer gave %s",
		   result ? strerrorname_np(-result) : "no error");
	run_one(first);
	run_one(second);
}

GTT_TEST(closed_objects, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "An object that is closed, but not yet retired or freed, makes way for another.")
{
	require_own_space(dev);
	for (int round = 0; round < ROUNDS; round++) {
		struct gtt_bo *giant = create_padded(dev, space(dev) / 8 * 5);
		struct gtt_batch *batch = gtt_batch_begin(dev, engine);

		gtt_case("round %d", round);
		if (round % 2)
			gtt_bo_place(giant, space(dev) / 8);
		gtt_batch_use(batch, giant);
		gtt_batch_submit(batch, 0);
		if (round == ROUNDS - 1)
			run_one(giant);
		gtt_bo_close(giant);
	}
}

/* Has a child run @bo, and returns once that waits. */
static int start_running(struct gtt_bo *bo)
{
	int child = gtt_fork();

	if (!child) {
		run_one(bo);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_wait_until_blocked(child);
	return child;
}

GTT_TEST(waits_for_busy, .claim = "evict", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "If only a busy object's place will do, execbuffer waits for it and then takes it.")
{
	struct gtt_bo *victim = create_padded(dev, space(dev) / 8 * 5);
	struct gtt_bo *intruder = create_padded(dev, victim->padded_size);
	struct gtt_batch *spin;
	int child;

	gtt_tolerate_spinning(dev, engine);
	spin = gtt_spin_start(dev, engine, victim);
	child = start_running(intruder);
	gtt_assert_mapped(dev, dev->exec_table, victim);

	gtt_spin_stop(spin);
	gtt_join(child);
	gtt_assert_absent(dev, dev->exec_table, victim);
}

/* Have a child end @spin once this process waits in the driver. */
static int release_when_blocked(struct gtt_batch *spin)
{
	int parent = getpid(), child = gtt_fork();

	if (!child) {
		gtt_wait_until_blocked(parent);
		gtt_spin_release(spin);
		exit(GTT_EXIT_SUCCESS);
	}
	return child;
}

static void fill_holes(struct gtt_device *dev, uint64_t start, uint64_t end)
{
	gtt_exec_touch(dev, dev->engines, NULL);
	for (uint64_t room; start < end; start += room ?: GTT_PAGE) {
		struct gtt_bo *filler;

		room = gtt_is_hole(dev, start, GTT_PAGE) ? end - start : 0;
		while (room > GTT_PAGE && !gtt_is_hole(dev, start, room))
			room = room / 2 & -GTT_PAGE;
		if (!room)
			continue;
		filler = gtt_bo_create(dev, GTT_PAGE);
		filler->padded_size = room;
		gtt_bo_place(filler, start);
		gtt_exec_touch(dev, dev->engines, filler);
	}
}

GTT_TEST(waits_for_image, .claim = "evict", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "If a busy context's image is pinned in the way, execbuffer waits until it is not.")
{
	struct gtt_bo *giant = create_padded(dev, space(dev) / 4 * 3);
	struct gtt_owner image;
	struct gtt_batch *spin;
	int child;

	/* An image takes the highest free place. */
	gtt_tolerate_spinning(dev, engine);
	fill_holes(dev, space(dev) / 2, space(dev));
	spin = gtt_spin_start(gtt_open_context(dev, 0), engine, NULL);
	image = gtt_running_context(dev, engine).image;
	gtt_set_up(image.address < space(dev) / 4 * 3 && image.address > space(dev) / 4,
		   "the context's image is at 0x%08" PRIx64 ", and so in nobody's way",
		   image.address);

	child = release_when_blocked(spin);
	run_one(giant);
	gtt_join(child);
	gtt_spin_stop(spin);
}

GTT_TEST(waits_for_ring, .claim = "evict", .gens = GTT_GEN8, .needs = GTT_NEEDS_DISPLAY,
	 .doc = "If a busy context's ring is pinned in the way, a flip waits until it is not.")
{
	uint64_t aperture = gtt_probe_info("aperture_bytes");
	struct gtt_plane *primary;
	struct gtt_batch *spin;
	struct gtt_owner ring;
	struct gtt_fb *fb;
	int child;

	gtt_require(!dev->platform->has_llc, "on %s, neither rings nor planes need the aperture",
		    dev->platform->title);
	primary = gtt_kms_light(dev, false)->planes;
	fb = gtt_fb_prepare(primary, (struct gtt_fb_shape){ 0 });
	gtt_bo_close(fb->bo);
	fb->bo = gtt_bo_create(dev, aperture / 8 * 5);
	gtt_fb_add(fb, primary);

	/* A ring takes the lowest free place, so leave none below the middle. */
	gtt_tolerate_spinning(dev, engine);
	for (uint64_t bytes = aperture / 2 - aperture / 16; bytes >= GTT_PAGE;) {
		struct gtt_bo *filler = gtt_bo_create(dev, bytes);

		gtt_bo_fault_in(filler);
		if (filler->global_address + bytes > aperture / 8 * 3) {
			if (filler->global_address > aperture / 8 * 3)
				gtt_bo_close(filler);
			gtt_settle(dev);
			bytes = MIN(bytes / 2, GTT_MIB);
		}
	}
	spin = gtt_spin_start(gtt_open_context(dev, 0), engine, NULL);
	ring = gtt_ring_of(engine);
	gtt_set_up(ring.address < aperture / 8 * 5 && ring.address > aperture / 8 * 3,
		   "the context's ring is at 0x%08" PRIx64 ", and so in nobody's way",
		   ring.address);

	child = release_when_blocked(spin);
	gtt_plane_show(primary, fb);
	gtt_join(child);
	gtt_spin_stop(spin);
	gtt_assert(gtt_fb_listing(fb).pinned_views, "the framebuffer is shown, and is not pinned");
}

GTT_TEST(waits_for_locked, .claim = "evict", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Execbuffer waits for an object in its way that another process holds locked.")
{
	struct gtt_device *elsewhere = gtt_open_context(dev, 0);

	gtt_tolerate_spinning(dev, engine);
	for (int pinned = 0; pinned <= 1; pinned++) {
		struct gtt_bo *victim = create_padded(dev, space(dev) / 8 * 5);
		struct gtt_bo *intruder = create_padded(dev, victim->padded_size);
		struct gtt_batch *spin;
		int holder, child;

		gtt_case("the new object is %s", pinned ? "pinned over it" : "as large");
		run_one(victim);
		if (pinned)
			gtt_bo_place(intruder, victim->address);

		/* A change of cache level holds the lock while it waits for the GPU. */
		spin = gtt_spin_start(elsewhere, engine, victim);
		holder = gtt_fork();
		if (!holder) {
			gtt_bo_toggle_cache(victim);
			exit(GTT_EXIT_SUCCESS);
		}
		gtt_wait_until_blocked(holder);
		child = start_running(intruder);

		gtt_spin_stop(spin);
		gtt_join(holder);
		gtt_join(child);
		gtt_bo_close(victim);
		gtt_bo_close(intruder);
	}
}

GTT_TEST(full_aperture, .claim = "evict", .gens = GTT_GEN6 | GTT_GEN7, .needs = GTT_NEEDS_PROBE,
	 .doc = "A page fault and a pwrite both succeed when execbuffer has filled the aperture.")
{
	uint64_t aperture = gtt_probe_info("aperture_bytes");
	struct gtt_bo *bo = gtt_bo_create(dev, GTT_VIEW_PAGES * GTT_PAGE);
	int child;

	require_own_space(dev);
	gtt_bo_set_cache(bo, GTT_CACHE_NONE);
	gtt_bo_mark(bo);
	gtt_exec_touch(dev, engine, NULL);
	gtt_hold_forcewake(dev);

	/* Cover it in ever smaller pieces, so that only gaps too small for the object are left. */
	for (uint64_t start = 0, room; start < aperture; start += room) {
		struct gtt_bo *filler = gtt_bo_create(dev, GTT_PAGE);

		gtt_bo_place(filler, start);
		for (room = start ? start & -start : aperture; room > GTT_PAGE; room /= 2) {
			filler->padded_size = room;
			if (!__gtt_exec_touch(dev, engine, filler))
				break;
		}
		if (room == GTT_PAGE)
			room = bo->size - start % bo->size;
	}

	last_value++;
	gtt_bo_pwrite(bo, 0, &last_value, sizeof(last_value));
	gtt_assert_holds(dev, GTT_GLOBAL, bo, 0, last_value);

	/* The driver has a page fault tried again for as long as it finds no room. */
	child = gtt_fork();
	if (!child) {
		gtt_bo_fault_in(bo);
		gtt_assert_mapped(dev, GTT_GLOBAL, bo);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_assert(gtt_wait_for(gtt_has_ended(child), FAULT_SECONDS), "the page fault never ends");
	gtt_join(child);
}

static void store_by_engine(struct gtt_bo *bo)
{
	gtt_exec_store(bo->dev, gtt_engine(bo->dev, GTT_BCS), gtt_at(bo, 0), last_value);
}

static void store_by_aperture(struct gtt_bo *bo)
{
	*gtt_bo_aperture(bo, 0) = last_value;
}

static void store_by_cpu(struct gtt_bo *bo)
{
	gtt_bo_write(bo, 0, last_value);
}

static void store_by_pwrite(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_GTT, false);
	gtt_bo_pwrite(bo, 0, &last_value, sizeof(last_value));
}

static void store_by_uncached_pwrite(struct gtt_bo *bo)
{
	gtt_bo_set_cache(bo, GTT_CACHE_NONE);
	store_by_pwrite(bo);
}

GTT_TEST(swap_keeps_writes, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "A page that the shrinker takes is saved, whoever has written to it.")
{
	static const struct {
		const char *name;
		void (*store)(struct gtt_bo *bo);
	} writers[] = {
		{ "the blitter", store_by_engine },
		{ "a GTT mapping", store_by_aperture },
		{ "a CPU mapping", store_by_cpu },
		{ "pwrite", store_by_pwrite },
		{ "pwrite through the aperture", store_by_uncached_pwrite },
	};

	gtt_require(gtt_can_swap(), "this machine has no swap");
	gtt_hold_forcewake(dev);
	for (size_t i = 0; i < ARRAY_SIZE(writers); i++) {
		struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);
		volatile uint32_t *file = gtt_bo_mmap_file(bo);

		/* Reclaim drops a new page that nobody has called dirty. */
		gtt_case("written by %s alone", writers[i].name);
		last_value++;
		writers[i].store(bo);
		gtt_press_memory(dev);
		gtt_assert_eq(*file, last_value, "the dword, after the shrinker");
		gtt_set_up(!madvise((void *)file, bo->size, MADV_PAGEOUT), "cannot page out: %s",
			   strerror(errno));
		gtt_assert_eq(*file, last_value, "the dword, after reclaim");
	}
}
