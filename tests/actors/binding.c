// SPDX-License-Identifier: MIT
/* Actors that bind by execbuffer, and those that look on or interfere. */
#include <stdlib.h>
#include <sys/mman.h>

#include "tests/actors/round.h"

/*
 * On Gen6-7 the driver may pin a new context's image at the start of any gap, so right behind
 * an object of ours. The next of our addresses is this far on.
 */
#define SPACING GTT_MIB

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

/* A batch that moves the subject into the hole, and stores to it. */
struct store {
	enum gtt_engine_class class;
	uint64_t place;
	struct gtt_bo moved_subject;
	struct gtt_batch *batch;
};

static struct store first = { GTT_BCS, ENGINE_PLACE }, second = { GTT_RCS, TWIN_PLACE };

static void prepare_move(struct store *store)
{
	store->moved_subject = *subject;
	gtt_bo_place(&store->moved_subject, hole);
	store->batch = prepare_store(store->class, gtt_at(&store->moved_subject, store->place));
}

static void check_move(struct store *store)
{
	if (!is_doomed)
		gtt_assert_eq(gtt_bo_read(subject, store->place), value, "what %s stored",
			      store->batch->engine->name);
	gtt_batch_destroy(store->batch);
}

static void prepare_execbuffer(void)
{
	prepare_move(&first);
}

static void execute(void)
{
	run_store(first.batch);
}

static void check_execbuffer(void)
{
	check_move(&first);
}

const struct gtt_actor execbuffer = { "execbuffer", prepare_execbuffer, execute, check_execbuffer };

static void prepare_twin(void)
{
	prepare_move(&second);
}

static void execute_twin(void)
{
	run_store(second.batch);
}

static void check_twin(void)
{
	check_move(&second);
}

const struct gtt_actor twin = { "another execbuffer", prepare_twin, execute_twin, check_twin };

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
	gtt_batch_submit(first.batch, 0);
}

static void let_bind(void)
{
	gtt_spin_release(spinner);
	gtt_bo_wait(first.batch->bo);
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
