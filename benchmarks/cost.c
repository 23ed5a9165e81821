// SPDX-License-Identifier: MIT
/*
 * Runs operations between pairs of markers, for something outside to count what the driver asks
 * of the GPU in between. A marker is an MI_NOOP that writes its number to the NOPID register.
 *
 * The counts should repeat exactly, so nothing is left to a race. Waiting is by polling, since a
 * sleeper has the driver enable an interrupt only if the GPU is slow; and after each batch the
 * driver is made to retire it and park the engine, which it would otherwise do when it saw fit.
 */
#include <unistd.h>

#include "benchmarks/common/objects.h"
#include "benchmarks/common/operations.h"
#include "lib/commands.h"

#define REPEATS 9
#define POLL_US 200
#define WAIT_NS 40e9

/* Parking an engine takes a request of the driver's own, which has to be retired in its turn. */
#define RETIREMENTS 3
#define PARK_US	    2000

static bool is_busy(struct gtt_bo *bo)
{
	struct drm_i915_gem_busy busy = { .handle = bo->handle };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_BUSY, &busy);
	return busy.busy;
}

static void poll_until_idle(struct gtt_bo *bo)
{
	double deadline = bench_now_ns() + WAIT_NS;

	while (is_busy(bo)) {
		gtt_assert(bench_now_ns() < deadline, "a batch never finished");
		usleep(POLL_US);
	}
}

static void come_to_rest(const struct gtt_device *dev)
{
	for (int i = 0; i < RETIREMENTS; i++) {
		usleep(PARK_US);
		gtt_drop_caches(dev, GTT_DROP_RETIRE);
	}
}

static void mark(struct gtt_batch *marker, uint32_t id)
{
	come_to_rest(marker->dev);
	gtt_batch_reset(marker, marker->engine);
	gtt_emit(marker, MI_NOOP | MI_NOOP_WRITE_ID | id);
	gtt_batch_submit(marker, 0);
	poll_until_idle(marker->bo);
	come_to_rest(marker->dev);
}

static void nothing(struct subject *subject)
{
}

static void exec_render(struct subject *subject)
{
	subject_exec(subject, subject->bench->dev, GTT_RCS);
}

static void exec_blitter(struct subject *subject)
{
	subject_exec(subject, subject->bench->dev, GTT_BCS);
}

static void exec_in_both_tables(struct subject *subject)
{
	if (subject->bench->dev->platform->gen == 8)
		(void)*gtt_bo_aperture(subject->bo, 0);
	else
		subject->bo->exec_flags |= EXEC_OBJECT_NEEDS_GTT;
	exec_render(subject);
}

static void create_in_both_tables(struct subject *subject)
{
	subject_create_object(subject);
	exec_in_both_tables(subject);
}

static void unbind(struct subject *subject)
{
	bench_unbind(subject->bo);
}

#define OPERATION(...) (&(const struct operation){ __VA_ARGS__ })

static const struct operation *const operations[] = {
	OPERATION("nothing", "do nothing", nothing, nothing),
	OPERATION("exec-rcs", "run an empty batch on rcs", nothing, exec_render),
	OPERATION("exec-bcs", "run an empty batch on bcs", nothing, exec_blitter),
	OPERATION("bind", "run a batch that binds an object", subject_create_object, exec_render),
	OPERATION("bind-both", "run a batch that binds an object in both tables",
		  subject_create_object, exec_in_both_tables),
	OPERATION("unbind", "unbind an object from both tables", create_in_both_tables, unbind),
	&operation_fault,
	&operation_pwrite,
	&operation_context,
};

static void run_between_markers(struct bench *bench, const struct operation *operation,
				struct gtt_batch *marker, uint32_t id)
{
	struct subject subject = { .bench = bench, .wait = poll_until_idle };

	operation->prepare(&subject);
	mark(marker, id);
	operation->run(&subject);
	mark(marker, id + 1);
	subject_clear(&subject);
	come_to_rest(bench->dev);
	gtt_settle(bench->dev);
}

static void mark_operations(struct bench *bench)
{
	struct gtt_batch *marker;
	uint32_t id = 1;

	gtt_require(bench->has_debugfs, "retiring requests on demand takes root and debugfs");
	marker = bench_batch(bench, GTT_PAGE, false);

	for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
		output_progress(operations[i]->name, i, ARRAY_SIZE(operations));
		for (unsigned int repeat = 0; repeat < REPEATS; repeat++)
			run_between_markers(bench, operations[i], marker, id + 2 * repeat);
		output_markers(operations[i]->name, operations[i]->title, id, REPEATS);
		id += 2 * REPEATS;
	}
}

const struct benchmark benchmark = {
	.name = "cost",
	.description =
		"Runs operations between numbered NOPID markers. In a guest, \"gttcheck bench\"\n"
		"joins those with the simulator's counts of register accesses, ring dwords,\n"
		"TLB invalidations and table walks.\n",
	.run = mark_operations,
};
