// SPDX-License-Identifier: MIT
/* Batches that loop. */
#include <unistd.h>

#include "lib/check.h"
#include "lib/commands.h"
#include "lib/probe.h"
#include "lib/spin.h"
#include "lib/walk.h"

/* The layout of a spinner's object. */
#define LOOP_START   64
#define LOOP_END     2048 /* a tighter loop can starve the CPU of memory on Gen6/7 */
#define STARTED_FLAG GTT_PAGE

#define POLL_MICROSECONDS 500
#define START_POLLS	  40000

struct gtt_batch *gtt_spin_start(struct gtt_device *dev, const struct gtt_engine *engine,
				 struct gtt_bo *bo)
{
	struct gtt_batch *spin = gtt_batch_create(dev, engine, 2 * GTT_PAGE);

	/* Finding Gen8's tables takes a batch, which would wait behind this one. */
	if (!gtt_probe_problem())
		gtt_roots(dev);

	if (bo)
		gtt_batch_use(spin, bo);
	gtt_emit_store(spin, gtt_at(spin->bo, STARTED_FLAG), 1);
	while (spin->length < LOOP_END)
		gtt_emit(spin, MI_NOOP);
	gtt_emit(spin, MI_ARB_CHECK);
	gtt_emit_jump(spin, gtt_at(spin->bo, LOOP_START));
	gtt_batch_submit(spin, 0);

	for (int polls = 0; !gtt_bo_read(spin->bo, STARTED_FLAG); polls++) {
		gtt_assert(polls < START_POLLS, "%s never started the batch at 0x%08" PRIx64,
			   engine->name, spin->bo->address);
		usleep(POLL_MICROSECONDS);
	}
	return spin;
}

void gtt_spin_release(struct gtt_batch *spin)
{
	gtt_bo_write(spin->bo, LOOP_START, MI_BATCH_BUFFER_END);
}

void gtt_spin_stop(struct gtt_batch *spin)
{
	gtt_spin_release(spin);
	gtt_batch_wait(spin);
	gtt_batch_destroy(spin);
}
