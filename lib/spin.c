// SPDX-License-Identifier: MIT
/* Batches that loop. */
#include <errno.h>
#include <linux/dma-buf.h>
#include <stdlib.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/check.h"
#include "lib/commands.h"
#include "lib/probe.h"
#include "lib/spin.h"
#include "lib/walk.h"

/*
 * The layout of a spinner's object. It starts with a no-op, which is overwritten to end it. A loop
 * that is tighter, or that stores on every lap, has frozen Sandy Bridge for minutes. So the jump at
 * its end goes by way of the store only when somebody waits for a lap.
 */
#define LOOP_END     3840
#define JUMP_ADDRESS (LOOP_END + 2 * sizeof(uint32_t))
#define LAP_STORE    (LOOP_END + 32)
#define LAP_FLAG     GTT_PAGE

#define MAX_SPINNERS 16
#define LAP_SECONDS  30

/* The spinners that are running. A test that fails must not leave them to the next one. */
static struct gtt_batch *running[MAX_SPINNERS];
static pid_t owner;

static void release_running(void)
{
	for (size_t i = 0; owner == getpid() && i < MAX_SPINNERS; i++)
		if (running[i])
			gtt_spin_release(running[i]);
}

static void replace_running(const struct gtt_batch *old, struct gtt_batch *new)
{
	if (!owner)
		atexit(release_running);
	owner = getpid();
	for (size_t i = 0; i < MAX_SPINNERS; i++) {
		if (running[i] == old) {
			running[i] = new;
			return;
		}
	}
	gtt_broken("more than %d spinners at once", MAX_SPINNERS);
}

struct gtt_batch *gtt_spin_begin(struct gtt_device *dev, const struct gtt_engine *engine)
{
	struct gtt_batch *spin = gtt_batch_create(dev, engine, 2 * GTT_PAGE);

	/* Finding Gen8's tables takes a batch, which would wait behind this one. */
	if (!gtt_probe_problem())
		gtt_roots(dev);
	gtt_emit(spin, MI_NOOP);
	return spin;
}

static void wait_for_end_of_lap(struct gtt_batch *spin)
{
	gtt_bo_write(spin->bo, LAP_FLAG, 0);
	gtt_bo_write(spin->bo, JUMP_ADDRESS, spin->bo->address + LAP_STORE);
	gtt_assert(gtt_wait_for(gtt_bo_read(spin->bo, LAP_FLAG), LAP_SECONDS),
		   "%s is not running the loop at 0x%08" PRIx64, spin->engine->name,
		   spin->bo->address);
	gtt_bo_write(spin->bo, JUMP_ADDRESS, spin->bo->address);
}

static void pad_to(struct gtt_batch *spin, uint64_t length)
{
	gtt_set_up(spin->length <= length, "a spinner's commands do not fit its loop");
	while (spin->length < length)
		gtt_emit(spin, MI_NOOP);
}

void gtt_spin_launch(struct gtt_batch *spin)
{
	pad_to(spin, LOOP_END);
	gtt_emit(spin, MI_ARB_CHECK);
	gtt_emit_jump(spin, gtt_at(spin->bo, LAP_STORE));
	pad_to(spin, LAP_STORE);
	gtt_emit_store(spin, gtt_at(spin->bo, LAP_FLAG), 1);
	gtt_emit_jump(spin, gtt_at(spin->bo, 0));
	gtt_batch_submit(spin, 0);
	replace_running(NULL, spin);
	wait_for_end_of_lap(spin);
}

struct gtt_batch *gtt_spin_start(struct gtt_device *dev, const struct gtt_engine *engine,
				 struct gtt_bo *bo)
{
	struct gtt_batch *spin = gtt_spin_begin(dev, engine);

	if (bo)
		gtt_batch_use(spin, bo);
	gtt_spin_launch(spin);
	return spin;
}

void gtt_spin_wait_lap(struct gtt_batch *spin)
{
	wait_for_end_of_lap(spin);
	wait_for_end_of_lap(spin);
}

void gtt_spin_hold_up(struct gtt_batch *spin, struct gtt_bo *bo)
{
	struct dma_buf_export_sync_file from = { .flags = DMA_BUF_SYNC_RW };
	struct dma_buf_import_sync_file to = { .flags = DMA_BUF_SYNC_WRITE };
	int source = gtt_bo_export(spin->bo), target = gtt_bo_export(bo);

	gtt_assert_errno(drmIoctl(source, DMA_BUF_IOCTL_EXPORT_SYNC_FILE, &from) ? -errno : 0, 0,
			 "exporting a dma-buf's fences");
	to.fd = from.fd;
	gtt_assert_errno(drmIoctl(target, DMA_BUF_IOCTL_IMPORT_SYNC_FILE, &to) ? -errno : 0, 0,
			 "adding a fence to a dma-buf");
	close(from.fd);
	close(source);
	close(target);
}

void gtt_spin_release(struct gtt_batch *spin)
{
	gtt_bo_write(spin->bo, 0, MI_BATCH_BUFFER_END);
}

void gtt_spin_stop(struct gtt_batch *spin)
{
	gtt_spin_release(spin);
	gtt_batch_wait(spin);
	gtt_spin_free(spin);
}

void gtt_spin_free(struct gtt_batch *spin)
{
	replace_running(spin, NULL);
	gtt_batch_destroy(spin);
}
