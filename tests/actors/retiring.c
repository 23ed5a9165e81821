// SPDX-License-Identifier: MIT
/* The retirement of a context's last request, and a batch that takes up what it lets go of. */
#include <unistd.h>

#include "tests/actors/round.h"

#define OA_SECONDS 2

static struct gtt_batch *last, *next;

static void start_last(void)
{
	last = gtt_spin_start(&context, client->engines, subject);
}

static void retire_last(void)
{
	gtt_spin_release(last);
	gtt_bo_wait(last->bo);
	gtt_drop_caches(client, GTT_DROP_RETIRE);
}

static void free_last(void)
{
	gtt_spin_free(last);
}

const struct gtt_actor retirement = { "retirement", start_last, retire_last, free_last };

static void prepare_next(void)
{
	next = gtt_spin_begin(&context, client->engines);
	gtt_batch_use(next, subject);
}

static void start_next(void)
{
	gtt_spin_launch(next);
}

static void check_next(void)
{
	int child;

	gtt_spin_wait_lap(next);
	if (client->platform->gen < 8) {
		gtt_spin_stop(next);
		return;
	}

	/*
	 * Opening and closing a stream of counters each send a request on behalf of every pinned
	 * context. The batch keeps this one pinned, and they wait for it.
	 */
	child = gtt_fork();
	if (!child) {
		close(gtt_counters_open(client));
		_exit(GTT_EXIT_SUCCESS);
	}
	(void)gtt_wait_for(gtt_has_ended(child), OA_SECONDS);
	gtt_spin_stop(next);
	gtt_join(child);
}

const struct gtt_actor renewal = { "the context's next batch", prepare_next, start_next,
				   check_next };
