// SPDX-License-Identifier: MIT
/* The buffer that a primary plane scans out: where it is pinned, how, and for how long. */
#include <stdlib.h>

#include "lib/gtt.h"
#include "lib/kms/all.h"

#define PAN_MARGIN 100
#define FAR_MARGIN 240
#define PAN_STEPS  4

/* More than any plane's stride register holds, and a whole number of pages. */
#define HUGE_STRIDE (36 * GTT_KIB)

#define WHITE 0xffffffff

static const struct gtt_fb_shape linear, tiled = { .tiled = true };

GTT_TEST(global_only, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "On every pipe, the GGTT alone leads from the primary plane to the pixels drawn.")
{
	struct gtt_kms *kms = gtt_kms_open(dev);

	for (unsigned int pipe = 0; pipe < GTT_MAX_PIPES; pipe++) {
		struct gtt_fb *previous = kms->planes->fb;

		if (!gtt_kms_use_pipe(kms, pipe))
			continue;
		gtt_plane_show(kms->planes, gtt_fb_create_plain(kms->planes));
		gtt_check_global_only(kms->planes);
		if (previous)
			gtt_assert_let_go(previous);
	}
}

GTT_TEST(flips, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A framebuffer stays pinned until a flip has taken it off the screen, no longer.")
{
	struct gtt_plane *primary = gtt_kms_open(dev)->planes;
	struct gtt_fb *other = gtt_fb_create(primary, tiled);

	gtt_plane_show(primary, gtt_fb_create(primary, tiled));
	gtt_check_flips(primary, other, gtt_plane_queue);
	gtt_check_flips(primary, other, gtt_plane_queue_async);
}

static struct gtt_batch *spin;

/* After a failure, the display cannot be put back until the flip is done. */
static void release_spinner(void)
{
	if (spin)
		gtt_spin_release(spin);
}

GTT_TEST(flip_behind_batch, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "While a flip waits for the GPU, the old and the new framebuffer are both pinned.")
{
	struct gtt_kms *kms = gtt_kms_light(dev, false);
	struct gtt_plane *primary = kms->planes, before = *primary;
	struct gtt_fb *next = gtt_fb_create_plain(primary);
	struct gtt_view view;

	/* Show it once first. If the flip had to move it, queueing would wait for the spinner. */
	gtt_plane_show(primary, next);
	gtt_plane_show(primary, before.fb);
	gtt_assert_let_go(next);
	next->bo->exec_flags |= EXEC_OBJECT_WRITE;
	gtt_tolerate_spinning(dev, engine);
	spin = gtt_spin_start(dev, engine, next->bo);
	atexit(release_spinner);

	gtt_case("the flip is waiting");
	gtt_plane_queue(primary, next);
	gtt_kms_wait_vblank(kms);
	gtt_kms_wait_vblank(kms);
	view = gtt_assert_scanout(&before);
	gtt_assert(gtt_fb_listing(next).pinned_views, "the buffer to be shown next is not pinned");

	gtt_case("the batch has ended");
	gtt_spin_stop(spin);
	spin = NULL;
	gtt_assert_let_go_after(primary, before.fb, &view);
	gtt_kms_wait_flip(kms);
	gtt_assert_scanout(primary);
}

GTT_TEST(bound_twice, .claim = "pin-display", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A busy framebuffer at an unfit address is bound again, and both bindings work.")
{
	struct gtt_plane *primary = gtt_kms_light(dev, false)->planes;
	struct gtt_fb *first = primary->fb, *fb = gtt_fb_create(primary, tiled);
	uint64_t hole = gtt_find_hole(dev, 2 * fb->bo->size + GTT_GEN6_TABLE_SPAN);

	gtt_bo_set_cache(fb->bo, GTT_CACHE_WT);
	gtt_bo_place(fb->bo, hole + GTT_PAGE);
	gtt_tolerate_spinning(dev, engine);
	spin = gtt_spin_start(dev, engine, fb->bo);
	atexit(release_spinner);

	gtt_case("the flip is queued, and a batch still reads the framebuffer");
	gtt_plane_queue(primary, fb);
	gtt_assert_mapped(dev, dev->exec_table, fb->bo);
	gtt_spin_stop(spin);
	spin = NULL;
	gtt_kms_wait_flip(primary->kms);
	gtt_assert_scanout(primary);

	gtt_case("it has left the screen, and execbuffer moves it");
	gtt_plane_show(primary, first);
	gtt_assert_let_go(fb);
	gtt_bo_place(fb->bo, hole + GTT_PAGE + fb->bo->size);
	gtt_exec_touch(dev, engine, fb->bo);
	gtt_assert_mapped(dev, dev->exec_table, fb->bo);

	gtt_case("both bindings are evicted");
	gtt_press_ggtt(dev);
	gtt_assert_absent(dev, GTT_GLOBAL, fb->bo);
	gtt_assert_absent(dev, dev->exec_table, fb->bo);
}

GTT_TEST(eviction, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "Eviction spares the framebuffers on screen, but not one that has been replaced.")
{
	struct gtt_kms *kms = gtt_kms_light(dev, true);
	struct gtt_fb *replaced = kms->planes->fb;

	gtt_plane_show(kms->planes, gtt_fb_create_plain(kms->planes));
	gtt_check_pressure(kms, replaced);
}

GTT_TEST(cache_level, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A shown framebuffer is uncached in every table, or write-through with eDRAM.")
{
	gtt_check_cache_level(gtt_kms_open(dev)->planes);
}

GTT_TEST(drawn_by_gpu, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "The display sees through the GGTT what the blitter draws through the PPGTT.")
{
	struct gtt_kms *kms = gtt_kms_light(dev, false);
	struct gtt_plane *primary = kms->planes;
	struct gtt_fb *fb = primary->fb, *wanted = gtt_fb_create_likeness(primary);
	struct gtt_batch *batch = gtt_batch_begin(dev, gtt_engine(dev, GTT_BCS));
	struct gtt_crc crc = gtt_kms_crc(kms);

	gtt_emit_fill(batch, gtt_at(fb->bo, 0), GTT_PAGE, WHITE);
	gtt_batch_run(batch, 0);
	gtt_fb_mark_dirty(fb);
	gtt_assert(!gtt_crc_equal(gtt_kms_crc(kms), crc),
		   "the display does not see the blitter's fill");

	batch = gtt_batch_begin(dev, batch->engine);
	gtt_emit_copy(batch, gtt_at(fb->bo, 0), gtt_at(wanted->bo, 0), GTT_PAGE);
	gtt_batch_run(batch, 0);
	gtt_fb_mark_dirty(fb);
	gtt_assert_crc(kms, crc, "the picture that the blitter copied back");
	gtt_assert_pixels(primary);
}

GTT_TEST(alignment, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A framebuffer bound where the display cannot use it moves before it is shown.")
{
	struct gtt_plane *primary = gtt_kms_open(dev)->planes;
	struct gtt_fb *far;

	gtt_check_alignment(primary, linear);
	gtt_check_alignment(primary, tiled);
	if (dev->platform->gen == 8) {
		gtt_not_checked("a framebuffer beyond the aperture, where no Gen8 client can bind");
		return;
	}

	gtt_case("a framebuffer that execbuffer had bound beyond the aperture");
	far = gtt_fb_create_plain(primary);
	gtt_bo_set_cache(far->bo, GTT_CACHE_WT);
	gtt_bo_place(far->bo, gtt_find_hole(dev, far->bo->size));
	gtt_exec_touch(dev, engine, far->bo);
	gtt_plane_show(primary, far);
	gtt_assert_scanout(primary);
}

GTT_TEST(panning, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A panned primary plane's address and offsets lead to the pixel panned to.")
{
	struct gtt_plane *primary = gtt_kms_open(dev)->planes;

	gtt_check_panning(primary, (struct gtt_fb_shape){ .margin = PAN_MARGIN, .tiled = true });
	gtt_check_panning(primary, (struct gtt_fb_shape){ .margin = PAN_MARGIN });
}

GTT_TEST(far_panning, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "Wherever a plane is panned to, its offsets keep within what the display can take.")
{
	/* The driver aligns the address, and what that leaves over goes into the X offset. */
	static const struct gtt_fb_shape shapes[] = {
		{ .margin = FAR_MARGIN },
		{ .margin = FAR_MARGIN, .tiled = true },
		{ .margin = FAR_MARGIN / 4, .tiled = true, .stride = 31 * GTT_KIB },
	};
	struct gtt_plane *primary = gtt_kms_open(dev)->planes;

	for (const struct gtt_fb_shape *shape = shapes; shape < shapes + ARRAY_SIZE(shapes);
	     shape++) {
		struct gtt_fb *fb = gtt_fb_create(primary, *shape);

		for (uint32_t step = 1; step <= PAN_STEPS; step++) {
			primary->pan_x = primary->pan_y = shape->margin * step / PAN_STEPS;
			gtt_case("panned by %" PRIu32 " over a %s framebuffer of stride %" PRIu32,
				 primary->pan_x, shape->tiled ? "tiled" : "linear", fb->stride);
			gtt_plane_show(primary, fb);
			gtt_assert_pixels(primary);
		}
	}
}

GTT_TEST(remapped, .claim = "pin-display", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "A framebuffer too wide for its plane is shown by a view of the visible pages.")
{
	struct gtt_fb_shape shape = { .margin = 20, .stride = HUGE_STRIDE, .tiled = true };
	struct gtt_kms *kms = gtt_kms_open(dev);
	struct gtt_plane *primary = kms->planes;
	struct gtt_fb *likeness;
	struct gtt_crc crc;

	gtt_check_panning(primary, shape);
	shape.tiled = false;
	gtt_check_panning(primary, shape);
	gtt_assert(!gtt_assert_scanout(primary).whole, "the driver did not remap the framebuffer");

	crc = gtt_kms_crc(kms);
	likeness = gtt_fb_create_likeness(primary);
	primary->pan_x = primary->pan_y = 0;
	gtt_plane_show(primary, likeness);
	gtt_assert_crc(kms, crc, "the same picture from a plain copy as from the remapped view");
}

GTT_TEST(vtd_padding, .claim = "iommu", .needs = GTT_NEEDS_DISPLAY | GTT_NEEDS_IOMMU,
	 .doc = "Under VT-d, each plane's buffer is aligned, and has valid entries around it.")
{
	struct gtt_kms *kms = gtt_kms_open(dev);

	for_each_plane(kms, plane) {
		gtt_check_overfetch(plane);
		gtt_check_alignment(plane, linear);
	}
}

/* After @event, every plane is mapped as it should be and shows the same picture. */
static void assert_survives(struct gtt_kms *kms, void (*event)(struct gtt_kms *kms))
{
	struct gtt_crc crc = gtt_kms_crc(kms);

	event(kms);
	for_each_plane(kms, plane)
		gtt_check_global_only(plane);
	gtt_assert_crc(kms, crc, "the picture that it showed before");
}

static void reset(struct gtt_kms *kms)
{
	gtt_reset(kms->dev);
}

static void suspend(struct gtt_kms *kms)
{
	gtt_suspend();
}

static void sleep_in_ram(struct gtt_kms *kms)
{
	gtt_sleep();
}

static void runtime_suspend(struct gtt_kms *kms)
{
	kms->asleep = true;
	gtt_kms_commit(kms);
	gtt_runtime_suspend(kms->dev);
	gtt_runtime_resume();
	kms->asleep = false;
	gtt_kms_commit(kms);
}

GTT_TEST(after_reset, .claim = "restore", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "Every plane goes on showing its buffer after a reset of the GPU.")
{
	struct gtt_kms *kms = gtt_kms_light(dev, true);

	gtt_kms_keep_crcs_on(kms);
	assert_survives(kms, reset);
}

GTT_TEST(after_suspend, .claim = "restore", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "Every plane shows its buffer again after suspend and resume.")
{
	assert_survives(gtt_kms_light(dev, true), suspend);
}

GTT_TEST(after_sleep, .claim = "sleep", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "Every plane shows its buffer again after real sleep, in RAM.")
{
	assert_survives(gtt_kms_light(dev, true), sleep_in_ram);
}

GTT_TEST(after_runtime_suspend, .claim = "restore", .needs = GTT_NEEDS_DISPLAY,
	 .doc = "Every plane shows its buffer again after the GPU has slept with the screen off.")
{
	assert_survives(gtt_kms_light(dev, true), runtime_suspend);
}
