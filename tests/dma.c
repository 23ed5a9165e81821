// SPDX-License-Identifier: MIT
/* Pages that the DMA layer will not map as they come, as with a bounce buffer or a full IOMMU. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "lib/gtt.h"

/* Of so many new pages, some lie side by side. */
#define OBJECT_BYTES (2 * GTT_MIB)
#define BATCH_BYTES  (256 * GTT_KIB)
#define VALUE	     0xd3a00000

/* A batch for which the driver has to get one kind of pages. */
struct source {
	const char *name;
	struct gtt_batch *(*build)(struct gtt_device *client);
	unsigned int exec_flags;
};

static struct gtt_batch *fill(struct gtt_bo *bo, uint64_t batch_bytes)
{
	struct gtt_batch *batch =
		gtt_batch_create(bo->dev, gtt_engine(bo->dev, GTT_BCS), batch_bytes);

	/* With this, the context and the batch have their own pages. */
	gtt_batch_run(batch, 0);
	gtt_batch_reset(batch, batch->engine);
	batch->length = batch_bytes - GTT_PAGE;
	gtt_bo_write(batch->bo, 0, MI_NOOP);
	gtt_emit_fill(batch, gtt_at(bo, 0), GTT_PAGE, VALUE);
	return batch;
}

static struct gtt_batch *use_new_object(struct gtt_device *client)
{
	return fill(gtt_bo_create(client, OBJECT_BYTES), GTT_PAGE);
}

static struct gtt_batch *use_userptr(struct gtt_device *client)
{
	void *memory = aligned_alloc(OBJECT_BYTES, OBJECT_BYTES);

	gtt_set_up(memory, "out of memory");
	madvise(memory, OBJECT_BYTES, MADV_HUGEPAGE);
	return fill(gtt_bo_create_marked_userptr(client, memory, OBJECT_BYTES, 0), GTT_PAGE);
}

/* Gen7's parser copies the batch to an object of the driver's own, which it may have kept. */
static struct gtt_batch *use_parser(struct gtt_device *client)
{
	struct gtt_bo *bo = gtt_bo_create_marked(client, GTT_PAGE);

	gtt_press_memory(client);
	gtt_exec_touch(client, client->engines, bo);
	return fill(bo, BATCH_BYTES);
}

static const struct source new_object = { "a new object", use_new_object };
static const struct source userptr = { "a userptr object", use_userptr };
static const struct source parser = { "the parser's copy of a batch", use_parser, GTT_EXEC_PARSED };

struct outcome {
	int result;
	unsigned int refusals;
};

/* Whatever comes of that, the batch must work afterwards, and leave nothing behind. */
static struct outcome try_with_segments(struct gtt_device *dev, const struct source *source,
					uint64_t bytes, bool announced)
{
	struct gtt_holdings before;
	struct gtt_device *client;
	struct gtt_batch *batch, *spinner = NULL;
	struct outcome outcome;
	struct gtt_bo *bo;

	gtt_case("%s", source->name);
	gtt_exec_touch(dev, dev->engines, NULL);
	before = gtt_holdings(dev);
	client = gtt_open();
	batch = source->build(client);
	bo = batch->objects[0];

	/* An idle Gen8 context may lose its ring to the shrinker, and need pages for that too. */
	if (dev->platform->gen >= 8) {
		gtt_tolerate_spinning(client, batch->engine);
		spinner = gtt_spin_start(client, batch->engine, NULL);
	}
	gtt_refuse_segments(bytes, announced);
	outcome.result = __gtt_batch_submit(batch, source->exec_flags);
	outcome.refusals = gtt_accept_segments();
	if (spinner)
		gtt_spin_stop(spinner);
	client->ioctl = gtt_ioctl_with_limit;
	if (outcome.result)
		gtt_batch_submit(batch, source->exec_flags);
	gtt_batch_wait(batch);
	gtt_assert_holds(client, dev->exec_table, bo, 0, VALUE);
	gtt_bo_mark(bo);
	gtt_assert_mapped(client, dev->exec_table, bo);

	gtt_bo_close(bo);
	gtt_batch_destroy(batch);
	gtt_close(client);
	gtt_press_memory(dev);
	gtt_assert_no_leak(dev, &before);
	return outcome;
}

static void check_single_pages(struct gtt_device *dev, const struct source *source)
{
	struct outcome outcome = try_with_segments(dev, source, GTT_PAGE, false);

	gtt_assert(!outcome.result, "execbuffer gave %s, and did not try single pages",
		   strerrorname_np(-outcome.result));
	if (!outcome.refusals)
		gtt_not_checked("%s, of which no two pages lie side by side", source->name);
}

GTT_TEST(single_pages, .claim = "error-paths", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "If the DMA layer refuses long segments, a client's pages are mapped one by one.")
{
	check_single_pages(dev, &userptr);
	check_single_pages(dev, &new_object);
}

GTT_TEST(single_own_pages, .claim = "error-paths", .gens = GTT_GEN7, .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "If the DMA layer refuses long segments, the driver maps its own pages one by one.")
{
	check_single_pages(dev, &parser);
}

static void check_limit(struct gtt_device *dev, const struct source *source)
{
	struct outcome outcome = try_with_segments(dev, source, 2 * GTT_PAGE, true);

	gtt_assert(!outcome.refusals,
		   "the driver has made a longer segment than dma_max_mapping_size() allows");
	gtt_assert_errno(outcome.result, 0, "execbuffer");
}

GTT_TEST(segment_limit, .claim = "pte-format", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "No segment of an object is longer than the DMA layer says that it can map.")
{
	check_limit(dev, &userptr);
	if (gtt_applies(dev->platform->gen == 7, "the parser's objects, which only Gen7 has"))
		check_limit(dev, &parser);
	check_limit(dev, &new_object);
}

/* Not for an ordinary object, of which the driver would also warn in the kernel's log. */
static void check_refusal(struct gtt_device *dev, const struct source *source)
{
	gtt_assert(try_with_segments(dev, source, 0, false).result,
		   "execbuffer has succeeded with pages that are not mapped");
}

GTT_TEST(refused, .claim = "error-paths", .gens = GTT_GEN7, .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "If none of the driver's own pages can be mapped, execbuffer gives them back.")
{
	check_refusal(dev, &parser);
}

GTT_TEST(refused_userptr, .claim = "error-paths", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A userptr object whose pages could not be mapped works at the next try.")
{
	gtt_require_soak("this can leave pages pinned for good");
	check_refusal(dev, &userptr);
}
