// SPDX-License-Identifier: MIT
/* Races by which a client can crash today's Linux: see docs/upstream.md. They run only in a soak.
 */
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/gtt.h"

#define SLOW_TO_FLUSH (8192 * GTT_PAGE)
#define MAX_DELAY_US  2000

GTT_TEST(tiling_meets_unbinding, .claim = "concurrent", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "The kernel survives SET_TILING of a mapped object that another process unbinds.")
{
	uint64_t soak_end = gtt_require_soak("this can crash Linux");
	struct gtt_bo *bo = gtt_bo_create(dev, 4 * GTT_PAGE);
	struct gtt_bo *sink = gtt_bo_create(dev, GTT_PAGE);
	const void *mapping = (const void *)gtt_bo_aperture(bo, 0);
	struct gtt_random random = { gtt_test_seed() };
	int child;

	child = gtt_fork();
	while (gtt_now_ns() < soak_end) {
		if (!child) {
			usleep(gtt_random_below(&random, MAX_DELAY_US));
			gtt_bo_toggle_cache(bo);
			continue;
		}
		__gtt_bo_pwrite(sink, 0, mapping, sizeof(uint32_t));
		gtt_bo_set_tiling(bo, I915_TILING_X,
				  GTT_TILE_ROW_BYTES * (1 + gtt_random_below(&random, 2)));
	}
	if (!child)
		exit(GTT_EXIT_SUCCESS);
	gtt_join(child);
}

static struct gtt_bo *faulting_bo;

static void lengthen_fence(int signal)
{
	gtt_bo_set_tiling(faulting_bo, I915_TILING_Y, 3 * GTT_TILE_ROW_BYTES);
}

GTT_TEST(tiling_meets_signal, .claim = "concurrent", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "The kernel survives SET_TILING of an object whose binding a signal has cut short.")
{
	uint64_t soak_end = gtt_require_soak("this can crash Linux");
	uint64_t hole = gtt_find_hole(dev, SLOW_TO_FLUSH);
	struct gtt_random random = { gtt_test_seed() };

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = lengthen_fence }, NULL);
	while (gtt_now_ns() < soak_end) {
		struct itimerval soon = { .it_value.tv_usec =
						  1 + gtt_random_below(&random, MAX_DELAY_US) };
		struct gtt_batch *batch = gtt_batch_create(dev, dev->engines, GTT_PAGE);
		struct gtt_bo *bo = gtt_bo_create(dev, SLOW_TO_FLUSH);
		volatile uint32_t *mapping = gtt_bo_aperture(bo, 0);

		/* Execbuffer starts a flush, for which the fault waits in the midst of binding. */
		gtt_bo_set_cache(bo, GTT_CACHE_LLC);
		gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, true);
		gtt_bo_set_cache(bo, GTT_CACHE_NONE);
		gtt_bo_place(bo, hole);
		gtt_batch_use(batch, bo);
		gtt_batch_submit(batch, 0);

		faulting_bo = bo;
		setitimer(ITIMER_REAL, &soon, NULL);
		gtt_assert_eq(*mapping, 0, "a new object, read through the aperture");
		setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);

		gtt_batch_wait(batch);
		gtt_batch_destroy(batch);
		gtt_bo_close(bo);
	}
}
