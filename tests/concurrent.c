// SPDX-License-Identifier: MIT
/*
 * Several processes work at random, all at once, while their parent disturbs them. Each checks that
 * its own writes land, and at the end both tables are audited. A debug kernel sees much more.
 */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/gtt.h"

#define WORKERS	     4
#define MOVES	     120
#define OWN_OBJECTS  3
#define OBJECT_BYTES (WORKERS * GTT_PAGE)
#define ARENA_PAGES  24
#define NAP_US	     2000

/* How many times signals may interrupt one call. */
#define INTERRUPTIONS 8

/* With the first stride an object is whole rows of tiles. With the second its fence is longer. */
#define WHOLE_STRIDE  512
#define RAGGED_STRIDE (3 * WHOLE_STRIDE)

/* What the workers have in common, if they share their parent's client. */
struct commons {
	struct gtt_bo objects[2];
	/* Any worker may close these at any moment, and a number may then mean something else. */
	atomic_uint handles[2];
	atomic_uint context;
};

struct worker {
	int number;
	struct gtt_random random;
	struct gtt_device *client, *context;
	uint64_t arena;
	bool expects_resets, expects_signals;
	struct commons *commons;

	struct own {
		struct gtt_bo *bo;
		uint32_t value; /* in its first dword, which no layout moves */
	} own[OWN_OBJECTS];
};

typedef void move_fn(struct worker *worker, struct own *own);

/*
 * SET_TILING walks an object's bindings without the lock under which unbinding rearranges them, and
 * Linux can crash of that: see docs/upstream.md. crashes.c shows it. These subtests keep the two
 * apart.
 */
static pthread_mutex_t *bindings_lock;

static void create_bindings_lock(void)
{
	pthread_mutexattr_t attributes;

	bindings_lock = gtt_map_pages(NULL, sizeof(pthread_mutex_t), MAP_SHARED);
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
	pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
	pthread_mutex_init(bindings_lock, &attributes);
}

static void lock_bindings(void)
{
	if (pthread_mutex_lock(bindings_lock) == EOWNERDEAD)
		pthread_mutex_consistent(bindings_lock);
}

static void unlock_bindings(void)
{
	pthread_mutex_unlock(bindings_lock);
}

static uint64_t draw(struct worker *worker, uint64_t limit)
{
	return gtt_random_below(&worker->random, limit);
}

static const struct gtt_engine *draw_engine(struct worker *worker)
{
	struct gtt_device *dev = worker->client;
	const struct gtt_engine *engine = &dev->engines[draw(worker, dev->engine_count)];

	return gtt_store_problem(dev, engine) ? dev->engines : engine;
}

static void open_context(struct worker *worker)
{
	struct drm_i915_gem_context_param never_ban = { .param = I915_CONTEXT_PARAM_BANNABLE };

	worker->context = gtt_open_context(worker->client, 0);
	never_ban.ctx_id = worker->context->context;
	if (worker->expects_resets)
		gtt_ioctl(worker->client, DRM_IOCTL_I915_GEM_CONTEXT_SETPARAM, &never_ban);
}

/* Start a store, and close its batch at once. */
static void start_store(struct worker *worker, struct gtt_place place, uint32_t value)
{
	struct gtt_batch *batch = gtt_batch_create(worker->context, draw_engine(worker), GTT_PAGE);
	int result;

	place.bo->exec_flags = EXEC_OBJECT_WRITE;
	if (worker->client->platform->gen < 8 && !draw(worker, 3))
		place.bo->exec_flags |= EXEC_OBJECT_NEEDS_GTT;
	if (draw(worker, 2))
		gtt_bo_place(place.bo, worker->arena + draw(worker, ARENA_PAGES) * GTT_PAGE);
	gtt_emit_store(batch, place, value);
	result = __gtt_batch_submit(batch, 0);

	/* In the GGTT, the kernel may have put even this context's image in the chosen place. */
	if (result == -ENOSPC && worker->client->platform->gen < 8 &&
	    place.bo->exec_flags & EXEC_OBJECT_PINNED) {
		place.bo->exec_flags &= ~EXEC_OBJECT_PINNED;
		result = __gtt_batch_submit(batch, 0);
	}
	gtt_assert_errno(result, 0, "execbuffer on %s", batch->engine->name);
	gtt_batch_destroy(batch);
}

static void verify(struct worker *worker, struct own *own)
{
	struct gtt_bo *bo = own->bo;

	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, false);
	gtt_assert_holds(worker->context, bo->dev->exec_table, bo, 0, own->value);
	for (uint64_t offset = GTT_PAGE; offset < bo->size; offset += GTT_PAGE)
		gtt_assert_holds(worker->context, bo->dev->exec_table, bo, offset, 0);
}

static void store_by_engine(struct worker *worker, struct own *own)
{
	/* A reset loses the batch that is running, and says so. */
	do {
		own->value = gtt_random_next(&worker->random);
		start_store(worker, gtt_at(own->bo, 0), own->value);
		if (worker->expects_resets)
			gtt_bo_wait(own->bo);
	} while (worker->expects_resets && gtt_new_hangs(worker->context));
}

static void store_by_aperture(struct worker *worker, struct own *own)
{
	if (!gtt_bo_can_fault_in(own->bo))
		return;
	gtt_bo_set_domain(own->bo, I915_GEM_DOMAIN_GTT, true);
	gtt_assert_eq(*gtt_bo_aperture(own->bo, 0), own->value,
		      "a dword read through the aperture");
	*gtt_bo_aperture(own->bo, 0) = ++own->value;
	gtt_bo_flush_aperture(own->bo);
}

static void store_by_pwrite(struct worker *worker, struct own *own)
{
	uint32_t found = 0;

	gtt_bo_pread(own->bo, 0, &found, sizeof(found));
	gtt_assert_eq(found, own->value, "a dword read by pread");
	own->value++;
	gtt_bo_pwrite(own->bo, 0, &own->value, sizeof(own->value));
}

/* After a signal, a fence that outgrows its binding can crash Linux. crashes.c shows that too. */
static void draw_tiling(struct worker *worker, struct gtt_bo *bo)
{
	uint32_t widths = worker->expects_signals ? 1 : RAGGED_STRIDE / WHOLE_STRIDE;
	uint32_t stride = WHOLE_STRIDE * (1 + draw(worker, widths));

	lock_bindings();
	gtt_bo_set_tiling(bo, draw(worker, I915_TILING_Y + 1), stride);
	unlock_bindings();
}

static void change_tiling(struct worker *worker, struct own *own)
{
	draw_tiling(worker, own->bo);
}

static void change_cache_level(struct worker *worker, struct own *own)
{
	gtt_bo_toggle_cache(own->bo);
}

static void replace_object(struct worker *worker, struct own *own)
{
	if (own->bo && draw(worker, 2))
		gtt_bo_set_purgeable(own->bo);
	if (own->bo)
		gtt_bo_close(own->bo);
	*own = (struct own){ gtt_bo_create_marked(worker->client, OBJECT_BYTES) };
}

/* Closing a context may cancel its batches. */
static void replace_context(struct worker *worker, struct own *own)
{
	for (own = worker->own; own < worker->own + OWN_OBJECTS; own++)
		gtt_bo_wait(own->bo);
	gtt_close(worker->context);
	open_context(worker);
}

static void use_userptr(struct worker *worker, struct own *unused)
{
	void *memory = gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE);
	struct own own = { gtt_bo_create_marked_userptr(worker->client, memory, OBJECT_BYTES, 0) };

	store_by_engine(worker, &own);
	if (draw(worker, 2))
		verify(worker, &own);
	munmap(memory, OBJECT_BYTES);
	gtt_bo_close(own.bo);
}

/* That lets the GPU go idle between batches. */
static void nap(struct worker *worker, struct own *own)
{
	usleep(draw(worker, NAP_US));
}

static void use_common_object(struct worker *worker, struct own *own)
{
	struct gtt_bo bo = worker->commons->objects[draw(worker, 2)];
	struct gtt_bo *sink = gtt_bo_create(worker->client, GTT_PAGE);
	uint32_t value = gtt_random_next(&worker->random);

	start_store(worker, gtt_at(&bo, worker->number * GTT_PAGE), value);
	if (draw(worker, 2)) {
		draw_tiling(worker, &bo);
	} else {
		lock_bindings();
		gtt_bo_set_cache(&bo, draw(worker, 2) ? GTT_CACHE_LLC : GTT_CACHE_NONE);
		unlock_bindings();
	}

	/* A page fault inside another call. It fails if the aperture now refuses the object. */
	__gtt_bo_pwrite(sink, 0, bo.aperture_map, sizeof(value));
	gtt_bo_close(sink);
	gtt_bo_wait(&bo);
	gtt_assert_holds(worker->context, bo.dev->exec_table, &bo, worker->number * GTT_PAGE,
			 value);
}

/* This may fail, and does no harm to whatever else has taken a number. */
static void use_fleeting_handle(struct worker *worker, struct own *own)
{
	struct gtt_device context = *worker->client;
	struct gtt_bo bo = { &context, worker->commons->handles[draw(worker, 2)] };
	struct gtt_batch *batch = gtt_batch_create(&context, draw_engine(worker), GTT_PAGE);

	context.context = worker->commons->context;
	gtt_batch_use(batch, &bo);
	__gtt_batch_submit(batch, 0);
	gtt_batch_destroy(batch);
}

static void close_fleeting_handle(struct worker *worker, struct own *own)
{
	struct gtt_bo *bo = gtt_bo_create(worker->client, OBJECT_BYTES);
	struct gtt_device *context = gtt_open_context(worker->client, 0);

	bo->handle = atomic_exchange(&worker->commons->handles[draw(worker, 2)], bo->handle);
	gtt_bo_close(bo);
	context->context = atomic_exchange(&worker->commons->context, context->context);
	gtt_close(context);
}

static _Noreturn void work(struct worker *worker)
{
	static move_fn *const moves[] = {
		store_by_engine,
		store_by_engine,
		store_by_engine,
		store_by_aperture,
		store_by_aperture,
		store_by_pwrite,
		verify,
		verify,
		change_tiling,
		change_cache_level,
		replace_object,
		replace_object,
		replace_context,
		use_userptr,
		nap,
	};
	static move_fn *const common_moves[] = { use_common_object, use_fleeting_handle,
						 close_fleeting_handle };
	uint64_t soak_end = gtt_now_ns() + gtt_soak_seconds() * GTT_NS_PER_SECOND;

	worker->client = worker->client ?: gtt_open();
	open_context(worker);
	for (size_t i = 0; i < OWN_OBJECTS; i++)
		replace_object(worker, &worker->own[i]);

	for (uint64_t move = 0; move < MOVES || gtt_now_ns() < soak_end; move++) {
		struct own *own = &worker->own[draw(worker, OWN_OBJECTS)];

		gtt_case("move %" PRIu64 " of process %d, with --seed %" PRIu64, move,
			 worker->number, gtt_test_seed());
		if (worker->commons && !draw(worker, 3))
			common_moves[draw(worker, ARRAY_SIZE(common_moves))](worker, own);
		else
			moves[draw(worker, ARRAY_SIZE(moves))](worker, own);
	}
	for (struct own *own = worker->own; own < worker->own + OWN_OBJECTS; own++)
		verify(worker, own);
	exit(GTT_EXIT_SUCCESS);
}

/* A worker's failure ends the subtest at once, since the others may now hang. */
static bool all_have_ended(int pids[WORKERS])
{
	bool all = true;

	for (int *pid = pids; pid < pids + WORKERS; pid++) {
		if (*pid && gtt_has_ended(*pid)) {
			gtt_join(*pid);
			*pid = 0;
		}
		all &= !*pid;
	}
	return all;
}

typedef void disturb_fn(struct gtt_device *dev, int worker_pid);

static void run_workers(struct gtt_device *dev, struct worker model, disturb_fn *disturb)
{
	struct gtt_random seeds = { gtt_test_seed() };
	int pids[WORKERS];

	create_bindings_lock();
	gtt_be_interrupted_by(SIGUSR1);
	model.arena = gtt_find_hole(dev, 2 * GTT_GEN6_TABLE_SPAN) + GTT_GEN6_TABLE_SPAN -
		      ARENA_PAGES / 2 * GTT_PAGE;
	for (model.number = 0; model.number < WORKERS; model.number++) {
		model.random.state = gtt_random_next(&seeds);
		pids[model.number] = gtt_fork();
		if (!pids[model.number])
			work(&model);
	}
	for (int turn = 0; !all_have_ended(pids); turn++) {
		if (disturb && pids[turn % WORKERS])
			disturb(dev, pids[turn % WORKERS]);
		usleep(gtt_random_below(&seeds, NAP_US));
	}
}

static void assert_all_gone(struct gtt_audit *audit, const struct gtt_holdings *before)
{
	gtt_case("after the processes have ended");
	gtt_assert_no_leak(audit->dev, before);
	gtt_audit_check(audit, NULL, 0);
}

static void check_clients(struct gtt_device *dev, struct worker model, disturb_fn *disturb)
{
	struct gtt_audit *audit = gtt_audit_begin(dev);
	struct gtt_holdings before = gtt_holdings(dev);

	run_workers(dev, model, disturb);
	assert_all_gone(audit, &before);
}

static void shrink_and_retire(struct gtt_device *dev, int worker_pid)
{
	lock_bindings();
	gtt_drop_caches(dev, GTT_DROP_BOUND | GTT_DROP_UNBOUND);
	unlock_bindings();
	gtt_settle(dev);
}

GTT_TEST(shrinker, .claim = "concurrent", .needs = GTT_NEEDS_PROBE,
	 .doc = "Clients keep their data while the driver shrinks, retires and idles under them.")
{
	check_clients(dev, (struct worker){ 0 }, shrink_and_retire);
}

/* Otherwise a batch has nearly always finished before anything can happen to its objects. */
static void stall_an_engine(struct gtt_device *dev, int worker_pid)
{
	static size_t turn;
	const struct gtt_engine *engine = &dev->engines[turn++ % dev->engine_count];
	struct gtt_batch *spin;

	if (gtt_store_problem(dev, engine))
		return;
	spin = gtt_spin_start(dev, engine, NULL);
	usleep(5 * NAP_US);
	gtt_spin_stop(spin);
}

GTT_TEST(stalls, .claim = "concurrent", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Clients keep their data while their batches queue up behind another's.")
{
	for_each_engine(dev, each)
		gtt_tolerate_spinning(dev, each);
	check_clients(dev, (struct worker){ 0 }, stall_an_engine);
}

static void evict_everything(struct gtt_device *dev, int worker_pid)
{
	struct gtt_bo *giant = gtt_bo_create(dev, GTT_PAGE);

	giant->padded_size = dev->size[GTT_GLOBAL] - GTT_PAGE;
	gtt_assert_errno(__gtt_exec_touch(dev, dev->engines, giant), ENOSPC,
			 "execbuffer of an object padded to the size of the GGTT");
	gtt_bo_close(giant);
	usleep(10 * NAP_US);
}

GTT_TEST(eviction, .claim = "concurrent", .gens = GTT_GEN6 | GTT_GEN7, .needs = GTT_NEEDS_PROBE,
	 .doc = "Clients keep their data while another keeps emptying the address space.")
{
	gtt_require(gtt_is_alone(dev), "other clients may never let the GPU go idle for eviction");
	check_clients(dev, (struct worker){ 0 }, evict_everything);
}

static void interrupt(struct gtt_device *dev, int worker_pid)
{
	kill(worker_pid, SIGUSR1);
}

/*
 * A call has to get through in the end. In Linux 6.12, one that follows another process's call on
 * the same file first waits for an RCU grace period, by when the next signal has always come.
 */
static int ioctl_with_respite(int fd, unsigned long request, void *argument)
{
	sigset_t interruption;
	int result;

	for (int tries = 0; tries < INTERRUPTIONS; tries++) {
		result = ioctl(fd, request, argument);
		if (!result || (errno != EINTR && errno != EAGAIN))
			return result;
	}
	sigemptyset(&interruption);
	sigaddset(&interruption, SIGUSR1);
	sigprocmask(SIG_BLOCK, &interruption, NULL);
	result = drmIoctl(fd, request, argument);
	sigprocmask(SIG_UNBLOCK, &interruption, NULL);
	return result;
}

static void check_one_client(struct gtt_device *dev, disturb_fn *disturb)
{
	struct commons *commons = gtt_map_pages(NULL, sizeof(*commons), MAP_SHARED);
	struct gtt_audit *audit = gtt_audit_begin(dev);
	struct gtt_holdings before = gtt_holdings(dev);
	struct gtt_device *client = gtt_open();
	struct worker model = { .client = client,
				.commons = commons,
				.expects_signals = disturb == interrupt };
	struct gtt_bo *objects[2];

	if (model.expects_signals)
		client->ioctl = ioctl_with_respite;
	commons->context = gtt_open_context(client, 0)->context;
	for (size_t i = 0; i < ARRAY_SIZE(objects); i++) {
		commons->handles[i] = gtt_bo_create(client, OBJECT_BYTES)->handle;
		objects[i] = gtt_bo_create_marked(client, OBJECT_BYTES);
		gtt_bo_aperture(objects[i], 0);
		commons->objects[i] = *objects[i];
	}
	run_workers(dev, model, disturb);

	for (size_t i = 0; i < ARRAY_SIZE(objects); i++)
		gtt_bo_close(objects[i]);
	gtt_close(client);
	assert_all_gone(audit, &before);
	gtt_assert_no_lost_memory(&before);
}

GTT_TEST(one_client, .claim = "concurrent", .needs = GTT_NEEDS_PROBE,
	 .doc = "Processes of one client use, change and close the same objects.")
{
	check_one_client(dev, NULL);
}

GTT_TEST(signals, .claim = "concurrent", .needs = GTT_NEEDS_PROBE | GTT_NEEDS_INVASIVE,
	 .doc = "Processes of one client keep their data while signals interrupt their calls.")
{
	gtt_require_soak("this can crash Linux");
	check_one_client(dev, interrupt);
}

static void reset(struct gtt_device *dev, int worker_pid)
{
	gtt_reset(dev);
	usleep(25 * NAP_US);
}

GTT_TEST(resets, .claim = "concurrent", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Clients keep their data, but for a batch that is running, through GPU resets.")
{
	if (dev->platform->gen < 8)
		gtt_require_soak("this can leave Linux 7.3's rings hung for good");
	check_clients(dev, (struct worker){ .expects_resets = true }, reset);
}
