// SPDX-License-Identifier: MIT
/* Flushes: of the CPU's cache for those that do not snoop it, and of writes that are on their way.
 */
#include <errno.h>
#include <linux/dma-buf.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/gtt.h"
#include "lib/kms/all.h"

#define OBJECT_BYTES (3 * GTT_PAGE)
#define LINE_BYTES   64
#define STRIDE	     512
#define PLACE	     0x10 /* the same byte of an object in every layout */

#define OVERTAKE_NS 200000000

struct step {
	const char *name;
	void (*take)(struct gtt_bo *bo);
};

#define for_each_step(steps, each) \
	for (const struct step *(each) = (steps); (each) < (steps) + ARRAY_SIZE(steps); (each)++)

/* What the next write puts at the start of an object. */
static uint32_t contents[OBJECT_BYTES / sizeof(uint32_t)];
static uint32_t last_value = 0xc0e00000;

static void require_no_llc(const struct gtt_device *dev)
{
	gtt_require(!dev->platform->has_llc, "the engines of %s share the CPU's cache",
		    dev->platform->title);
}

/* Make contents that are new in every line, and watch for them to be flushed. */
static void watch_new_contents(struct gtt_bo *bo)
{
	struct gtt_bo start = { .size = OBJECT_BYTES };

	for (size_t i = 0; i < ARRAY_SIZE(contents); i += LINE_BYTES / sizeof(*contents))
		contents[i] = ++last_value;
	gtt_bo_mark_copy(&start, contents);
	gtt_ledger_watch(start.id);
}

static void leave_alone(struct gtt_bo *bo)
{
}

static void touch_by_cpu(struct gtt_bo *bo)
{
	gtt_bo_read(bo, 0);
}

static void use_on_engine(struct gtt_bo *bo)
{
	gtt_exec_touch(bo->dev, bo->dev->engines, bo);
}

static void enter_gtt_domain(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_GTT, false);
}

static void enter_wc_domain(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_WC, false);
}

static void enter_cpu_domain(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, false);
}

static void lose_pages(struct gtt_bo *bo)
{
	use_on_engine(bo);
	if (gtt_can_swap())
		gtt_press_memory(bo->dev);
}

static void write_mapping(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, true);
	memcpy(gtt_bo_map(bo), contents, sizeof(contents));
}

static void write_file(struct gtt_bo *bo)
{
	void *map = gtt_bo_mmap_file(bo);

	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, true);
	memcpy(map, contents, sizeof(contents));
	munmap(map, bo->size);
}

static void dma_buf_ioctl(int dma_buf, unsigned long request, void *argument)
{
	gtt_assert_errno(drmIoctl(dma_buf, request, argument) ? -errno : 0, 0, "a dma-buf's ioctl");
}

static void sync_dma_buf(int dma_buf, uint64_t flags)
{
	dma_buf_ioctl(dma_buf, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){ flags });
}

static void write_dma_buf(struct gtt_bo *bo)
{
	int dma_buf = gtt_bo_export(bo);
	void *map = mmap(NULL, OBJECT_BYTES, PROT_WRITE, MAP_SHARED, dma_buf, 0);

	gtt_assert_errno(map == MAP_FAILED ? -errno : 0, 0, "mapping a dma-buf");
	sync_dma_buf(dma_buf, DMA_BUF_SYNC_START | DMA_BUF_SYNC_RW);
	memcpy(map, contents, sizeof(contents));
	sync_dma_buf(dma_buf, DMA_BUF_SYNC_END | DMA_BUF_SYNC_RW);
	munmap(map, OBJECT_BYTES);
	close(dma_buf);
}

static void write_by_pwrite(struct gtt_bo *bo)
{
	gtt_bo_pwrite(bo, 0, contents, sizeof(contents));
}

static const struct step cpu_writers[] = {
	{ "a CPU mapping", write_mapping },
	{ "a mapping of its file", write_file },
	{ "a dma-buf", write_dma_buf },
	{ "pwrite", write_by_pwrite },
};

/* Returns whether the data went by way of the CPU's cache, which pwrite may avoid. */
static bool write_contents(struct gtt_bo *bo, const struct step *writer)
{
	uint64_t flushes = gtt_flush_count(GTT_FLUSH_APERTURE);

	watch_new_contents(bo);
	writer->take(bo);
	return writer->take != write_by_pwrite || gtt_flush_count(GTT_FLUSH_APERTURE) == flushes;
}

static void write_and_use(struct gtt_bo *bo)
{
	write_mapping(bo);
	use_on_engine(bo);
}

static void write_and_enter_gtt_domain(struct gtt_bo *bo)
{
	write_mapping(bo);
	enter_gtt_domain(bo);
}

static void check_cpu_writes(struct gtt_device *dev, const struct step *history)
{
	static const struct step readers[] = {
		{ "an engine", use_on_engine },
		{ "a GTT mapping", enter_gtt_domain },
		{ "a write-combining mapping", enter_wc_domain },
	};

	for_each_step(cpu_writers, writer) {
		for_each_step(readers, reader) {
			struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
			bool cached;

			gtt_case("%s, written by %s", history->name, writer->name);
			history->take(bo);
			cached = write_contents(bo, writer);
			reader->take(bo);
			if (cached)
				gtt_assert_flushed(bo, reader->name);
			gtt_bo_close(bo);
		}
	}
}

GTT_TEST(cpu_writes, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "With no LLC, the CPU's writes are flushed before anything reads around its cache.")
{
	static const struct step histories[] = {
		{ "a new object", leave_alone },
		{ "an object that the CPU has read", touch_by_cpu },
		{ "an object that an engine has used", use_on_engine },
		{ "an object in the GTT domain", enter_gtt_domain },
		{ "an object that has lost its pages", lose_pages },
		{ "an object that the CPU has written and an engine read", write_and_use },
		{ "an object that went from the CPU's to the GTT domain",
		  write_and_enter_gtt_domain },
	};

	require_no_llc(dev);
	for_each_step(histories, history)
		check_cpu_writes(dev, history);
}

GTT_TEST(new_pages, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "With no LLC, pages are flushed when the driver takes them, new or back from swap.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
	void *file = gtt_bo_mmap_file(bo);

	/* The driver does not see these writes, as it does not see a page cleared or swapped in. */
	require_no_llc(dev);
	watch_new_contents(bo);
	memcpy(file, contents, sizeof(contents));
	use_on_engine(bo);
	gtt_assert_flushed(bo, engine->name);
	if (!gtt_can_swap())
		return;

	for (int cached = 0; cached <= 1; cached++) {
		gtt_case("the pages were given back %s", cached ? "snooped" : "unsnooped");
		gtt_bo_set_cache(bo, cached ? GTT_CACHE_LLC : GTT_CACHE_NONE);
		lose_pages(bo);
		watch_new_contents(bo);
		memcpy(file, contents, sizeof(contents));
		gtt_bo_set_cache(bo, GTT_CACHE_NONE);
		use_on_engine(bo);
		gtt_assert_flushed(bo, engine->name);
	}
}

static void write_by_engine(struct gtt_bo *bo)
{
	bo->exec_flags |= EXEC_OBJECT_WRITE;
	gtt_exec_store(bo->dev, gtt_engine(bo->dev, GTT_BCS), gtt_at(bo, PLACE), ++last_value);
}

static void write_aperture(struct gtt_bo *bo)
{
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_GTT, true);
	*gtt_bo_aperture(bo, PLACE) = ++last_value;
}

static void write_combining(struct gtt_bo *bo)
{
	uint32_t *map = gtt_bo_mmap(bo, I915_MMAP_OFFSET_WC);

	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_WC, true);
	map[PLACE / sizeof(*map)] = ++last_value;
	munmap(map, bo->size);
}

static void read_by_pread(struct gtt_bo *bo)
{
	gtt_bo_pread(bo, 0, contents, sizeof(contents));
}

static void read_dma_buf(struct gtt_bo *bo)
{
	int dma_buf = gtt_bo_export(bo);

	sync_dma_buf(dma_buf, DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ);
	close(dma_buf);
}

/* An object with no cache level, which has been flushed since it was marked. */
static struct gtt_bo *create_uncached(struct gtt_device *dev)
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);

	gtt_bo_set_cache(bo, GTT_CACHE_NONE);
	gtt_bo_mark(bo);
	return bo;
}

GTT_TEST(cpu_reads, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "With no LLC, stale lines leave the CPU's cache before it reads what others wrote.")
{
	static const struct step writers[] = {
		{ "the blitter", write_by_engine },
		{ "a GTT mapping", write_aperture },
		{ "a write-combining mapping", write_combining },
	};
	static const struct step readers[] = {
		{ "a CPU mapping", enter_cpu_domain },
		{ "pread", read_by_pread },
		{ "a dma-buf's mapping", read_dma_buf },
	};

	require_no_llc(dev);
	gtt_hold_forcewake(dev);
	for_each_step(writers, writer) {
		for_each_step(readers, reader) {
			struct gtt_bo *bo = create_uncached(dev);

			gtt_case("written by %s", writer->name);
			enter_cpu_domain(bo);
			gtt_ledger_watch(bo->id);
			writer->take(bo);
			reader->take(bo);
			gtt_assert_flushed(bo, reader->name);
			gtt_bo_close(bo);
		}
	}
}

GTT_TEST(pages_given_back, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "With no LLC, stale lines leave the CPU's cache before pages go to swap.")
{
	struct gtt_bo *bo = create_uncached(dev);

	require_no_llc(dev);
	gtt_require(gtt_can_swap(), "this machine has no swap");
	gtt_ledger_watch(bo->id);
	write_by_engine(bo);
	gtt_press_memory(dev);
	gtt_assert_flushed(bo, "swap");
}

GTT_TEST(
	after_suspend, .claim = "coherent", .needs = GTT_NEEDS_PRIVILEGE,
	.doc = "With no LLC, objects are flushed after a suspend, in which firmware may copy them.")
{
	struct gtt_bo *bo = create_uncached(dev);

	require_no_llc(dev);
	use_on_engine(bo);
	gtt_suspend();
	gtt_ledger_watch(bo->id);
	use_on_engine(bo);
	gtt_assert_flushed(bo, engine->name);
}

GTT_TEST(cache_level_lowered, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "With no LLC, an object that was snooped is flushed before it is read unsnooped.")
{
	require_no_llc(dev);
	for_each_step(cpu_writers, writer) {
		struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);

		gtt_case("written by %s, and by the blitter", writer->name);
		gtt_bo_set_cache(bo, GTT_CACHE_LLC);
		use_on_engine(bo);
		write_contents(bo, writer);
		write_by_engine(bo);

		gtt_bo_set_cache(bo, GTT_CACHE_NONE);
		use_on_engine(bo);
		gtt_assert_flushed(bo, engine->name);
	}
}

GTT_TEST(relocations, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "With no LLC, a relocation is flushed before the batch starts, by either way.")
{
	require_no_llc(dev);
	for (int by_cpu = 0; by_cpu <= 1; by_cpu++) {
		struct gtt_batch *batch = gtt_batch_create(dev, engine, GTT_PAGE);
		struct gtt_bo *target = gtt_bo_create(dev, GTT_PAGE);
		uint64_t flushes = gtt_flush_count(GTT_FLUSH_APERTURE);

		gtt_case("the batch is %s the CPU's domain", by_cpu ? "in" : "not in");
		gtt_bo_mark(batch->bo);
		gtt_ledger_watch(batch->bo->id);
		gtt_bo_set_domain(batch->bo, by_cpu ? I915_GEM_DOMAIN_CPU : I915_GEM_DOMAIN_GTT,
				  true);
		gtt_emit_store(batch, gtt_at(target, 0), ++last_value);
		gtt_batch_run(batch, 0);

		/* The relocation lies in the first line. */
		if (by_cpu || gtt_flush_count(GTT_FLUSH_APERTURE) == flushes)
			gtt_assert_range_flushed(batch->bo, 0, LINE_BYTES, engine->name);
		gtt_assert_holds(dev, dev->exec_table, target, 0, last_value);
	}
}

GTT_TEST(batch_waits_for_flush, .claim = "coherent", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "With no LLC, even EXEC_OBJECT_ASYNC does not let a batch overtake a late flush.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
	struct drm_i915_gem_wait wait = { .timeout_ns = OVERTAKE_NS };
	struct gtt_batch *spin, *batch;

	require_no_llc(dev);
	use_on_engine(bo);
	write_contents(bo, cpu_writers);
	gtt_tolerate_spinning(dev, gtt_engine(dev, GTT_BCS));
	spin = gtt_spin_start(dev, gtt_engine(dev, GTT_BCS), NULL);
	gtt_spin_hold_up(spin, bo);

	bo->exec_flags |= EXEC_OBJECT_ASYNC;
	batch = gtt_batch_begin(dev, engine);
	gtt_batch_use(batch, bo);
	gtt_batch_submit(batch, 0);
	wait.bo_handle = batch->bo->handle;
	if (!__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_WAIT, &wait))
		gtt_assert_flushed(bo, "a batch that has already run");

	gtt_spin_stop(spin);
	gtt_batch_wait(batch);
	gtt_assert_flushed(bo, engine->name);
}

static void take_all_fences(struct gtt_bo *bo)
{
	for (size_t i = 0; i < gtt_fence_count(bo->dev); i++) {
		struct gtt_bo *other = gtt_bo_create(bo->dev, GTT_PAGE);

		/* After a writable mapping, the driver would flush for this object's sake too. */
		gtt_bo_set_tiling(other, I915_TILING_X, STRIDE);
		other->aperture_map = gtt_bo_mmap(other, I915_MMAP_OFFSET_GTT);
		mprotect(other->aperture_map, other->size, PROT_READ);
		gtt_bo_fault_in(other);
	}
}

static void change_stride(struct gtt_bo *bo)
{
	gtt_bo_set_tiling(bo, I915_TILING_X, 3 * STRIDE);
	gtt_bo_fault_in(bo);
}

GTT_TEST(aperture_writes, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "Writes through the aperture land before their entry, fence or domain changes.")
{
	static const struct step events[] = {
		{ "a move to the CPU's domain", enter_cpu_domain },
		{ "a pread", read_by_pread },
		{ "unbinding", gtt_bo_toggle_cache },
		{ "a change of its fence", change_stride },
		{ "the loss of its fence", take_all_fences },
	};

	gtt_hold_forcewake(dev);
	for_each_step(events, event) {
		for (int mapped_before = 0; mapped_before <= 1; mapped_before++) {
			struct gtt_bo *bo = create_uncached(dev);
			uint64_t flushes;

			gtt_case("%s, after a write that %s", event->name,
				 mapped_before ? "needed no page fault" : "was a page fault");
			gtt_bo_set_tiling(bo, I915_TILING_X, STRIDE);
			if (mapped_before) {
				gtt_bo_fault_in(bo);
				gtt_bo_flush_aperture(bo);
			}
			write_aperture(bo);
			flushes = gtt_flush_count(GTT_FLUSH_APERTURE);
			event->take(bo);
			gtt_assert_holds(dev, GTT_GLOBAL, bo, PLACE, last_value);
			if (gtt_applies(gtt_is_alone(dev), "flushes, which other clients may make"))
				gtt_assert(gtt_flush_count(GTT_FLUSH_APERTURE) > flushes,
					   "the driver has not flushed the aperture's writes");
		}
	}
}

GTT_TEST(pwrite_lands, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "pwrite flushes the aperture when it ends, and before it reuses its one entry.")
{
	gtt_hold_forcewake(dev);
	for (uint32_t tiling = I915_TILING_NONE; tiling <= I915_TILING_X; tiling++) {
		uint64_t wanted = tiling == I915_TILING_NONE ? 1 : OBJECT_BYTES / GTT_PAGE;
		struct gtt_bo *bo = create_uncached(dev);
		uint64_t flushes = gtt_flush_count(GTT_FLUSH_APERTURE);

		gtt_case("tiling %" PRIu32, tiling);
		gtt_bo_set_tiling(bo, tiling, STRIDE);
		watch_new_contents(bo);
		write_by_pwrite(bo);
		for (uint64_t offset = 0; offset < bo->size; offset += GTT_PAGE)
			gtt_assert_holds(dev, GTT_GLOBAL, bo, offset + GTT_PAGE - LINE_BYTES,
					 contents[(offset + GTT_PAGE - LINE_BYTES) / 4]);

		flushes = gtt_flush_count(GTT_FLUSH_APERTURE) - flushes;
		gtt_assert(flushes >= wanted || gtt_is_flushed(bo),
			   "pwrite has flushed the aperture %" PRIu64 " times, and not %" PRIu64,
			   flushes, wanted);
	}
}

GTT_TEST(
	binding_stops_cpus, .claim = "coherent", .gens = GTT_GEN8, .needs = GTT_NEEDS_PROBE,
	.doc = "Cherryview stops every CPU to change the GGTT, as one in the aperture could hang it.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
	uint64_t stops;

	gtt_require(dev->platform->id == GTT_CHV, "%s needs no such care", dev->platform->title);
	stops = gtt_flush_count(GTT_FLUSH_OTHER_CPUS);
	gtt_bo_fault_in(bo);
	gtt_assert(gtt_flush_count(GTT_FLUSH_OTHER_CPUS) > stops,
		   "a page fault has written GGTT entries while other CPUs could use the aperture");
}

GTT_TEST(execbuffer_drains, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "Execbuffer drains the CPU's write-combining buffers before a batch can start.")
{
	struct gtt_bo *bo = create_uncached(dev);
	uint64_t flushes;

	use_on_engine(bo);
	write_combining(bo);
	flushes = gtt_flush_count(GTT_FLUSH_CHIPSET);
	use_on_engine(bo);
	gtt_assert(gtt_flush_count(GTT_FLUSH_CHIPSET) > flushes,
		   "execbuffer has made no chipset flush");
}

GTT_TEST(before_scanout, .claim = "coherent", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "What the CPU or an engine left in a cache is flushed before a plane shows it.")
{
	struct gtt_kms *kms = gtt_kms_open(dev);

	for_each_plane(kms, plane) {
		struct gtt_fb *first = gtt_fb_create_plain(plane),
			      *second = gtt_fb_create_plain(plane);

		gtt_case("a new framebuffer that the CPU has drawn");
		gtt_ledger_watch(first->bo->id);
		gtt_plane_show(plane, first);
		gtt_assert_flushed(first->bo, plane->name);

		gtt_case("a cached framebuffer that the blitter has drawn in");
		gtt_ledger_watch(second->bo->id);
		gtt_bo_set_cache(second->bo, GTT_CACHE_LLC);
		write_by_engine(second->bo);
		gtt_plane_show(plane, second);
		gtt_assert_flushed(second->bo, plane->name);

		gtt_case("a framebuffer that the CPU has drawn in since it was last shown");
		gtt_assert_let_go(first);
		write_contents(first->bo, cpu_writers);
		gtt_plane_show(plane, first);
		gtt_assert_range_flushed(first->bo, 0, OBJECT_BYTES, plane->name);
	}
}

GTT_TEST(drawn_while_cached, .claim = "coherent", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "An object that becomes a framebuffer is flushed, whatever has used it last.")
{
	static const struct step uses[] = {
		{ "nothing", leave_alone },
		{ "a write-combining mapping", enter_wc_domain },
		{ "an engine that reads", use_on_engine },
		{ "an engine that writes", write_by_engine },
	};
	struct gtt_plane *primary = gtt_kms_light(dev, false)->planes;

	for_each_step(uses, use) {
		struct gtt_fb *fb = gtt_fb_prepare(primary, (struct gtt_fb_shape){ 0 });

		gtt_case("the CPU has drawn in it, and then %s has used it", use->name);
		gtt_bo_set_cache(fb->bo, GTT_CACHE_LLC);
		use_on_engine(fb->bo);
		write_contents(fb->bo, cpu_writers);
		use->take(fb->bo);
		gtt_fb_add(fb, primary);
		gtt_plane_show(primary, fb);
		gtt_assert_range_flushed(fb->bo, 0, OBJECT_BYTES, primary->name);
	}
}

GTT_TEST(during_scanout, .claim = "coherent", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "What the CPU draws on the screen is flushed by DIRTYFB, and by SW_FINISH.")
{
	struct gtt_plane *primary = gtt_kms_light(dev, false)->planes;
	struct gtt_bo *bo = primary->fb->bo;
	struct drm_i915_gem_sw_finish finish = { bo->handle };

	for_each_step(cpu_writers, writer) {
		for (int by_dirtyfb = 0; by_dirtyfb <= 1; by_dirtyfb++) {
			gtt_case("written by %s, then %s", writer->name,
				 by_dirtyfb ? "DIRTYFB" : "SW_FINISH");
			if (!write_contents(bo, writer))
				continue;
			if (by_dirtyfb)
				gtt_fb_mark_dirty(primary->fb);
			else
				gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SW_FINISH, &finish);
			gtt_bo_wait(bo);
			gtt_assert_range_flushed(bo, 0, OBJECT_BYTES, primary->name);
		}
	}
}
