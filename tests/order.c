// SPDX-License-Identifier: MIT
/*
 * An access to an object comes after the batches that were submitted before it, unless both only
 * read. A spinner holds the earlier batch back, so that a later access could overtake it.
 */
#include <errno.h>
#include <linux/dma-buf.h>
#include <stdlib.h>
#include <xf86drm.h>

#include "lib/gtt.h"

#define EARLIER 0x0dde0001
#define LATER	0x0dde0002

/* How long a batch is given to overtake. If it needs longer, the mistake goes unseen. */
#define HEAD_START_NS 10000000

static void copy(struct gtt_bo *bo, uint32_t unused, bool write)
{
	uint32_t dword = LATER;

	if (write)
		gtt_bo_pwrite(bo, 0, &dword, sizeof(dword));
	else
		gtt_bo_pread(bo, 0, &dword, sizeof(dword));
}

static void sync_dma_buf(struct gtt_bo *bo, uint32_t unused, bool write)
{
	struct dma_buf_sync sync = { DMA_BUF_SYNC_START |
				     (write ? DMA_BUF_SYNC_RW : DMA_BUF_SYNC_READ) };

	gtt_assert_errno(drmIoctl(gtt_bo_export(bo), DMA_BUF_IOCTL_SYNC, &sync) ? -errno : 0, 0,
			 "DMA_BUF_IOCTL_SYNC");
}

static const struct cpu_access {
	const char *name;
	void (*begin)(struct gtt_bo *bo, uint32_t domain, bool write);
	uint32_t domain;
} cpu_accesses[] = {
	{ "SET_DOMAIN to the CPU", gtt_bo_set_domain, I915_GEM_DOMAIN_CPU },
	{ "SET_DOMAIN to the GTT", gtt_bo_set_domain, I915_GEM_DOMAIN_GTT },
	{ "SET_DOMAIN to WC", gtt_bo_set_domain, I915_GEM_DOMAIN_WC },
	{ "a pread or pwrite", copy },
	{ "DMA_BUF_IOCTL_SYNC", sync_dma_buf },
};

/* Each is made by a process of its own, since all must wait at once. */
static void assert_all_wait(struct gtt_batch *spin, struct gtt_bo *bo, bool write)
{
	int children[ARRAY_SIZE(cpu_accesses)];

	for (size_t i = 0; i < ARRAY_SIZE(cpu_accesses); i++) {
		children[i] = gtt_fork();
		if (!children[i]) {
			cpu_accesses[i].begin(bo, cpu_accesses[i].domain, write);
			exit(GTT_EXIT_SUCCESS);
		}
		gtt_wait_until_blocked(children[i]);
		if (gtt_has_ended(children[i])) {
			gtt_join(children[i]);
			gtt_fail("%s, for %s, has not waited for the batch", cpu_accesses[i].name,
				 write ? "writing" : "reading");
		}
	}
	gtt_spin_stop(spin);
	for (size_t i = 0; i < ARRAY_SIZE(cpu_accesses); i++)
		gtt_join(children[i]);
}

static struct gtt_batch *submit_read(struct gtt_device *dev, struct gtt_bo *bo, struct gtt_bo *to)
{
	struct gtt_batch *batch = gtt_batch_create(dev, gtt_engine(dev, GTT_BCS), GTT_PAGE);

	gtt_emit_copy(batch, gtt_at(to, 0), gtt_at(bo, 0), GTT_PAGE);
	gtt_batch_submit(batch, 0);
	return batch;
}

static struct gtt_batch *submit_write(struct gtt_device *dev, enum gtt_engine_class class,
				      struct gtt_bo *bo, uint32_t value)
{
	struct gtt_batch *batch = gtt_batch_create(dev, gtt_engine(dev, class), GTT_PAGE);

	gtt_emit_store(batch, gtt_at(bo, 0), value);
	bo->exec_flags |= EXEC_OBJECT_WRITE;
	gtt_batch_submit(batch, 0);
	bo->exec_flags &= ~EXEC_OBJECT_WRITE;
	return batch;
}

/* The object is bound, so that execbuffer itself has no reason to wait. */
static struct gtt_bo *create_bound(struct gtt_device *dev)
{
	struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);

	gtt_exec_touch(dev, dev->engines, bo);
	return bo;
}

static struct gtt_batch *hold_back(struct gtt_device *dev, enum gtt_engine_class class)
{
	gtt_tolerate_spinning(dev, gtt_engine(dev, class));
	return gtt_spin_start(dev, gtt_engine(dev, class), NULL);
}

GTT_TEST(cpu_after_write, .claim = "coherent", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "Every access by the CPU waits for a batch that writes, whoever else waits too.")
{
	struct gtt_bo *bo = create_bound(dev), *result = create_bound(dev);

	for (int round = 0; round < 3; round++) {
		struct gtt_batch *spin = hold_back(dev, GTT_RCS);

		gtt_case("%s", round < 2 ? "rcs0 writes" : "rcs0 writes, and then bcs0 reads");
		submit_write(dev, GTT_RCS, bo, EARLIER);
		if (round == 2)
			submit_read(dev, bo, result);
		assert_all_wait(spin, bo, round == 1);
	}
}

GTT_TEST(cpu_after_read, .claim = "coherent", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "A write by the CPU waits for a batch that reads, which gets the old contents.")
{
	struct gtt_bo *bo = create_bound(dev), *result = create_bound(dev);
	struct gtt_batch *spin;

	gtt_bo_write(bo, 0, EARLIER);
	spin = hold_back(dev, GTT_BCS);
	submit_read(dev, bo, result);
	assert_all_wait(spin, bo, true);
	gtt_assert_eq(gtt_bo_read(result, 0), EARLIER, "what the blitter has read");
}

static void assert_waits(struct gtt_batch *later, struct gtt_batch *spin)
{
	struct drm_i915_gem_wait wait = { later->bo->handle, .timeout_ns = HEAD_START_NS };

	gtt_assert(__gtt_ioctl(later->dev, DRM_IOCTL_I915_GEM_WAIT, &wait),
		   "the batch on %s has overtaken the one on %s", later->engine->name,
		   spin->engine->name);
	gtt_spin_stop(spin);
	gtt_batch_wait(later);
}

GTT_TEST(engines, .claim = "coherent", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "A batch waits for another engine's earlier one, if either writes their object.")
{
	struct gtt_bo *bo = create_bound(dev), *result = create_bound(dev);
	struct gtt_batch *spin;

	gtt_case("a read after a write");
	spin = hold_back(dev, GTT_RCS);
	submit_write(dev, GTT_RCS, bo, EARLIER);
	assert_waits(submit_read(dev, bo, result), spin);
	gtt_assert_eq(gtt_bo_read(result, 0), EARLIER, "what the blitter has read");

	gtt_case("a write after a read");
	spin = hold_back(dev, GTT_BCS);
	submit_read(dev, bo, result);
	assert_waits(submit_write(dev, GTT_RCS, bo, LATER), spin);
	gtt_assert_eq(gtt_bo_read(result, 0), EARLIER, "what the blitter has read");

	gtt_case("a write after a write");
	spin = hold_back(dev, GTT_BCS);
	submit_write(dev, GTT_BCS, bo, EARLIER);
	assert_waits(submit_write(dev, GTT_RCS, bo, LATER), spin);
	gtt_assert_eq(gtt_bo_read(bo, 0), LATER, "what the object holds");
}
