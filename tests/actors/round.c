// SPDX-License-Identifier: MIT
/* What the threads of a race do to its one object, and what each then checks. */
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/calls/actors.h"

#define STRIDE	     (2 * GTT_TILE_ROW_BYTES)
#define OBJECT_BYTES (8 * GTT_PAGE)

/* Each actor has a place of its own in the subject. Only the second depends on the fence. */
#define PLAIN_PLACE  0
#define TILED_PLACE  STRIDE
#define ENGINE_PLACE (4 * GTT_PAGE)
#define PWRITE_PLACE (5 * GTT_PAGE)
#define FAULT_PLACE  (6 * GTT_PAGE)
#define TWIN_PLACE   (7 * GTT_PAGE)

/*
 * On Gen6-7 the driver may pin a new context's image at the start of any gap, so right behind
 * an object of ours. The next of our addresses is this far on.
 */
#define SPACING GTT_MIB

static struct gtt_device *client;
static uint64_t hole;
static uint32_t value = 0x2ace0000;

/* These are new in each round. The subject is tiled, faulted in and bound for the client. */
static struct gtt_device context;
static struct gtt_bo *subject;
static bool is_doomed; /* an actor takes one of the two away, so the others' calls may fail */
static uint64_t mapping_place;

static void begin_round(void)
{
	struct drm_i915_gem_context_create create = { 0 };

	gtt_ioctl(client, DRM_IOCTL_I915_GEM_CONTEXT_CREATE, &create);
	context = *client;
	context.context = create.ctx_id;

	subject = gtt_bo_create_marked(client, OBJECT_BYTES);
	gtt_bo_set_tiling(subject, I915_TILING_X, STRIDE);
	gtt_bo_fault_in(subject);
	gtt_exec_touch(client, client->engines, subject);
	is_doomed = false;
	mapping_place = TILED_PLACE;
	value++;
}

static void close_context(void)
{
	__gtt_ioctl(client, DRM_IOCTL_I915_GEM_CONTEXT_DESTROY,
		    &(struct drm_i915_gem_context_destroy){ context.context });
}

static void unmap_subject(void)
{
	if (subject->cpu_map) {
		munmap(subject->cpu_map, subject->size);
		munmap(subject->aperture_map, subject->size);
	}
	subject->cpu_map = subject->aperture_map = NULL;
}

static void close_subject(void)
{
	__gtt_ioctl(client, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ subject->handle });
}

static void end_round(void)
{
	if (!is_doomed) {
		gtt_exec_touch(client, client->engines, subject);
		gtt_assert_mapped(client, client->exec_table, subject);
	}
	close_context();
	unmap_subject();
	close_subject();
	free(subject);
}

static void check_result(int result, const char *call)
{
	if (!is_doomed || (result != -ENOENT && result != -EFAULT))
		gtt_assert_errno(result, 0, "%s", call);
}

/* A batch of the new context. On Gen8 its first execbuffer makes the page tables. */
static struct gtt_batch *prepare_store(enum gtt_engine_class class, struct gtt_place place)
{
	struct gtt_batch *batch = gtt_batch_create(&context, gtt_engine(client, class), GTT_PAGE);

	/* Left to the driver, it may come to lie in the way, or in the same page table. */
	gtt_bo_place(batch->bo, hole + GTT_GEN6_TABLE_SPAN + (class == GTT_RCS ? 0 : SPACING));
	gtt_emit_store(batch, place, value);
	return batch;
}

static void run_store(struct gtt_batch *batch)
{
	check_result(__gtt_batch_submit(batch, 0), "execbuffer");
	gtt_bo_wait(batch->bo);
}

static struct gtt_batch *subject_batch;
static struct gtt_bo moved_subject;

static void prepare_execbuffer(void)
{
	moved_subject = *subject;
	gtt_bo_place(&moved_subject, hole);
	subject_batch = prepare_store(GTT_BCS, gtt_at(&moved_subject, ENGINE_PLACE));
}

static void execute(void)
{
	run_store(subject_batch);
}

static void check_execbuffer(void)
{
	if (!is_doomed)
		gtt_assert_eq(gtt_bo_read(subject, ENGINE_PLACE), value, "what the batch stored");
	gtt_batch_destroy(subject_batch);
}

const struct gtt_actor execbuffer = { "execbuffer", prepare_execbuffer, execute, check_execbuffer };

static struct gtt_batch *spinner, *flusher;

/* A worker binds an object that waits for a clflush, and this one waits for a spinner. */
static void prepare_late_binding(void)
{
	gtt_bo_set_cache(subject, GTT_CACHE_LLC);
	gtt_bo_set_domain(subject, I915_GEM_DOMAIN_CPU, true);
	gtt_bo_set_cache(subject, GTT_CACHE_NONE);
	spinner = gtt_spin_start(client, gtt_engine(client, GTT_VCS), NULL);
	gtt_spin_hold_up(spinner, subject);

	flusher = gtt_batch_create(client, client->engines, GTT_PAGE);
	gtt_batch_use(flusher, subject);
	gtt_batch_submit(flusher, 0);
	prepare_execbuffer();
	gtt_batch_submit(subject_batch, 0);
}

static void let_bind(void)
{
	gtt_spin_release(spinner);
	gtt_bo_wait(subject_batch->bo);
}

static void check_late_binding(void)
{
	gtt_spin_stop(spinner);
	gtt_batch_destroy(flusher);
	check_execbuffer();
}

const struct gtt_actor late_binding = { "a worker that binds", prepare_late_binding, let_bind,
					check_late_binding };

static struct gtt_batch *neighbour_batch;
static struct gtt_bo *neighbour;

static void prepare_neighbour(void)
{
	neighbour = gtt_bo_create_marked(client, GTT_PAGE);
	gtt_bo_place(neighbour, hole + SPACING);
	neighbour_batch = prepare_store(GTT_RCS, gtt_at(neighbour, 0));
}

static void execute_neighbour(void)
{
	run_store(neighbour_batch);
}

static void check_neighbour(void)
{
	gtt_assert_eq(gtt_bo_read(neighbour, 0), value,
		      "what a batch stored to another object in the same page table");
	gtt_batch_destroy(neighbour_batch);
	gtt_bo_close(neighbour);
}

const struct gtt_actor next_door = { "execbuffer of a neighbour", prepare_neighbour,
				     execute_neighbour, check_neighbour };

static void prepare_access(void)
{
	*gtt_bo_aperture(subject, mapping_place) = ~value;
}

static void access_mapping(void)
{
	volatile uint32_t *dword = gtt_bo_aperture(subject, mapping_place);

	gtt_assert_eq(*dword, ~value, "a dword read through a fenced mapping");
	*dword = value;
}

static void check_access(void)
{
	gtt_assert_eq(*gtt_bo_aperture(subject, mapping_place), value,
		      "a dword written through a fenced mapping");
}

const struct gtt_actor mapping = { "an access", prepare_access, access_mapping, check_access };

static void prepare_fault(void)
{
	munmap(subject->aperture_map, subject->size);
	subject->aperture_map = gtt_bo_mmap(subject, I915_MMAP_OFFSET_GTT);
	gtt_bo_toggle_cache(subject);
	gtt_bo_toggle_cache(subject);
}

static void fault(void)
{
	if (__gtt_scribble(gtt_bo_aperture(subject, FAULT_PLACE)))
		gtt_assert(is_doomed || !client->platform->has_llc, "the page fault has failed");
}

static void check_fault(void)
{
	struct gtt_binding page = gtt_binding_of(subject, 0);

	if (is_doomed)
		return;
	page.address[GTT_GLOBAL] = gtt_bo_aperture_address(subject, FAULT_PLACE);
	page.first_page = FAULT_PLACE / GTT_PAGE;
	page.pages = 1;
	if (page.address[GTT_GLOBAL] != GTT_NO_ADDRESS)
		gtt_assert_bound(client, GTT_GLOBAL, page);
}

const struct gtt_actor page_fault = { "a page fault", prepare_fault, fault, check_fault };

static void write_subject(void)
{
	check_result(__gtt_bo_pwrite(subject, PWRITE_PLACE, &value, sizeof(value)), "pwrite");
}

static void check_pwrite(void)
{
	if (!is_doomed)
		gtt_assert_eq(gtt_bo_read(subject, PWRITE_PLACE), value, "what pwrite wrote");
}

const struct gtt_actor pwriter = { "pwrite", NULL, write_subject, check_pwrite };

static void change_cache_level(void)
{
	bool cached = subject->cache == GTT_CACHE_NONE;
	struct drm_i915_gem_caching set = { subject->handle, cached };

	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_SET_CACHING, &set), "SET_CACHING");
	subject->cache = cached ? GTT_CACHE_LLC : GTT_CACHE_NONE;
}

const struct gtt_actor unbinding = { "SET_CACHING", NULL, change_cache_level };

static void keep_to_plain_place(void)
{
	mapping_place = PLAIN_PLACE;
	prepare_access();
}

static void change_tiling(void)
{
	gtt_bo_set_tiling(subject, I915_TILING_Y, STRIDE / 4);
}

static void check_tiling(void)
{
	struct gtt_fence fence = { .size = OBJECT_BYTES,
				   .tiling = I915_TILING_Y,
				   .stride = STRIDE / 4 };

	gtt_bo_fault_in(subject);
	fence.address = subject->global_address;
	gtt_assert_fence(client, fence);
}

const struct gtt_actor retiling = { "SET_TILING", keep_to_plain_place, change_tiling,
				    check_tiling };

static struct gtt_bo *thieves[GTT_MAX_FENCES];

/* Leave the subject's fence as the one that has gone unused longest. */
static void prepare_theft(void)
{
	for (size_t i = 0; i < gtt_fence_count(client); i++) {
		thieves[i] = gtt_bo_create(client, GTT_PAGE);
		gtt_bo_set_tiling(thieves[i], I915_TILING_X, GTT_TILE_ROW_BYTES);
		if (i)
			(void)*gtt_bo_aperture(thieves[i], 0);
	}
	gtt_bo_aperture(thieves[0], 0);
}

static void steal_fence(void)
{
	(void)*gtt_bo_aperture(thieves[0], 0);
}

static void dismiss_thieves(void)
{
	for (size_t i = 0; i < gtt_fence_count(client); i++)
		gtt_bo_close(thieves[i]);
}

const struct gtt_actor theft = { "a page fault that takes the fence", prepare_theft, steal_fence,
				 dismiss_thieves };

static void doom(void)
{
	is_doomed = true;
}

static void discard_subject(void)
{
	struct drm_i915_gem_madvise advice = { subject->handle, I915_MADV_DONTNEED };

	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_MADVISE, &advice), "MADVISE");
	gtt_drop_caches(client, GTT_DROP_BOUND | GTT_DROP_UNBOUND);
}

const struct gtt_actor shrinker = { "the shrinker", doom, discard_subject };

/* A mapping would keep the object. */
static void prepare_closing(void)
{
	unmap_subject();
	doom();
}

static void free_subject(void)
{
	close_subject();
	gtt_settle(client);
}

const struct gtt_actor closing = { "closing the object", prepare_closing, free_subject };

static void bind_for_context(void)
{
	struct gtt_batch *batch = gtt_batch_create(&context, client->engines, GTT_PAGE);

	gtt_batch_use(batch, subject);
	gtt_batch_run(batch, 0);
	gtt_batch_destroy(batch);
	gtt_drop_caches(client, GTT_DROP_RETIRE | GTT_DROP_IDLE | GTT_DROP_FREED);
	doom();
}

/* A context goes in several steps, each after a grace period or in a worker. */
static void free_context(void)
{
	close_context();
	for (int step = 0; step < 2; step++)
		gtt_drop_caches(client, GTT_DROP_RETIRE | GTT_DROP_RCU | GTT_DROP_FREED);
}

const struct gtt_actor leaving = { "closing the context", bind_for_context, free_context };

#define TABLE_SPAN (GTT_GEN8_ENTRIES * GTT_PAGE)

static struct gtt_batch *filling_batch;
static struct gtt_bo *filler;

/* The object takes one whole page table and part of the next, which are both new. */
static void prepare_filling(void)
{
	filler = gtt_bo_create_marked(client, TABLE_SPAN + GTT_PAGE);
	gtt_bo_place(filler, hole);
	filling_batch = gtt_batch_create(client, client->engines, GTT_PAGE);
	gtt_bo_place(filling_batch->bo, hole + GTT_GEN6_TABLE_SPAN);
	gtt_batch_use(filling_batch, filler);
}

static void fill_table(void)
{
	run_store(filling_batch);
}

static void check_filling(void)
{
	gtt_assert_mapped(client, client->exec_table, filler);
	gtt_batch_destroy(filling_batch);
	gtt_bo_close(filler);
	gtt_settle(client);
}

const struct gtt_actor table_filling = { "execbuffer", prepare_filling, fill_table, check_filling };

static void find_scratch(void)
{
	gtt_scratch_pte(client, client->exec_table);
}

/* Another batch of the client's may be running, and stray or prefetch into that range. */
static void walk_tables(void)
{
	enum gtt_table table = client->exec_table;
	uint64_t *ptes = gtt_ptes(client, table, hole, 2 * GTT_GEN8_ENTRIES);

	for (size_t i = 0; i < 2 * GTT_GEN8_ENTRIES; i++)
		if (ptes[i] != gtt_scratch_pte(client, table) &&
		    !gtt_is_marked_as(gtt_pte_page(client, table, ptes[i]), filler->id))
			gtt_fail_entry(client, table, hole + i * GTT_PAGE,
				       "the scratch entry, or a page of the new object",
				       "for a moment a PTE was 0x%" PRIx64, ptes[i]);
	free(ptes);
}

const struct gtt_actor table_walk = { "a walk of the tables", find_scratch, walk_tables };

static struct gtt_batch *twin_batch;
static struct gtt_bo twin_subject;

static void prepare_twin(void)
{
	twin_subject = *subject;
	gtt_bo_place(&twin_subject, hole);
	twin_batch = prepare_store(GTT_RCS, gtt_at(&twin_subject, TWIN_PLACE));
}

static void execute_twin(void)
{
	run_store(twin_batch);
}

static void check_twin(void)
{
	gtt_assert_eq(gtt_bo_read(subject, TWIN_PLACE), value, "what the rival's batch stored");
	gtt_batch_destroy(twin_batch);
}

const struct gtt_actor twin = { "another execbuffer", prepare_twin, execute_twin, check_twin };

/* Whichever thread loses the race for an offset must take the winner's. */
static _Atomic uint64_t first_offset;

static void forget_offset(void)
{
	first_offset = 0;
}

static void get_offset(void)
{
	uint64_t own = gtt_bo_mmap_offset(subject, I915_MMAP_OFFSET_UC);
	uint64_t other = atomic_exchange(&first_offset, own);

	gtt_assert_eq(other ?: own, own, "the offset that another thread was given");
}

static void check_offset(void)
{
	munmap(gtt_bo_mmap(subject, I915_MMAP_OFFSET_UC), subject->size);
	get_offset();
}

const struct gtt_actor mmap_offset = { "MMAP_OFFSET", forget_offset, get_offset, check_offset };

static struct drm_i915_gem_mmap_offset late_offset;
static int keeper;

static void keep_subject(void)
{
	keeper = gtt_bo_export(subject);
	late_offset = (struct drm_i915_gem_mmap_offset){ .handle = subject->handle,
							 .flags = I915_MMAP_OFFSET_UC };
}

static void get_late_offset(void)
{
	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_MMAP_OFFSET, &late_offset),
		     "MMAP_OFFSET");
}

static void check_late_offset(void)
{
	gtt_assert(mmap(NULL, GTT_PAGE, PROT_READ, MAP_SHARED, client->fd, late_offset.offset) ==
			   MAP_FAILED,
		   "a client can map an object after it has closed its handle");
	close(keeper);
}

const struct gtt_actor doomed_offset = { "MMAP_OFFSET", keep_subject, get_late_offset,
					 check_late_offset };

static struct gtt_batch *userptr_batch;
static struct gtt_bo *userptr;

static void prepare_userptr(void)
{
	userptr = gtt_bo_create_marked_userptr(
		client, gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE), OBJECT_BYTES, 0);
	userptr_batch = prepare_store(GTT_BCS, gtt_at(userptr, 0));
}

static void execute_userptr(void)
{
	run_store(userptr_batch);
}

static void check_userptr(void)
{
	gtt_bo_mark(userptr);
	gtt_exec_touch(client, client->engines, userptr);
	gtt_assert_mapped(client, client->exec_table, userptr);
	gtt_batch_destroy(userptr_batch);
	munmap(userptr->cpu_map, userptr->size);
	gtt_bo_close(userptr);
}

const struct gtt_actor userptr_execbuffer = { "execbuffer of a userptr object", prepare_userptr,
					      execute_userptr, check_userptr };

static void drop_user_pages(void)
{
	madvise(userptr->cpu_map, userptr->size, MADV_DONTNEED);
}

const struct gtt_actor invalidation = { "MADV_DONTNEED", NULL, drop_user_pages };

void run_race(struct gtt_device *dev, struct gtt_race race)
{
	struct gtt_audit *audit = gtt_audit_begin(dev);
	struct gtt_holdings before = gtt_holdings(dev);

	hole = gtt_find_hole(dev, 2 * GTT_GEN6_TABLE_SPAN);
	client = gtt_open();
	race.begin = begin_round;
	race.end = end_round;
	gtt_race_run(&race);

	gtt_case("after all the rounds");
	gtt_close(client);
	gtt_assert_no_leak(dev, &before);
	gtt_audit_check(audit, NULL, 0);
}
