// SPDX-License-Identifier: MIT
/* Actors that reach the subject from the CPU, or change how it is reached. */
#include <drm_fourcc.h>
#include <errno.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/actors/round.h"

static void prepare_access(void)
{
	*gtt_bo_aperture(subject, mapping_place) = ~value;
}

static void access_mapping(void)
{
	volatile uint32_t *dword = gtt_bo_aperture(subject, mapping_place);

	gtt_assert_eq(*dword, ~value, "a dword read through a fenced mapping");
	*dword = value;
}

static void check_access(void)
{
	gtt_assert_eq(*gtt_bo_aperture(subject, mapping_place), value,
		      "a dword written through a fenced mapping");
}

const struct gtt_actor mapping = { "an access", prepare_access, access_mapping, check_access };

static void prepare_fault(void)
{
	munmap(subject->aperture_map, subject->size);
	subject->aperture_map = gtt_bo_mmap(subject, I915_MMAP_OFFSET_GTT);
	gtt_bo_toggle_cache(subject);
	gtt_bo_toggle_cache(subject);
}

static void fault(void)
{
	if (__gtt_scribble(gtt_bo_aperture(subject, FAULT_PLACE)))
		gtt_assert(is_doomed || !client->platform->has_llc, "the page fault has failed");
}

static void check_fault(void)
{
	struct gtt_binding page = gtt_binding_of(subject, 0);

	if (is_doomed)
		return;
	page.address[GTT_GLOBAL] = gtt_bo_aperture_address(subject, FAULT_PLACE);
	page.first_page = FAULT_PLACE / GTT_PAGE;
	page.pages = 1;
	if (page.address[GTT_GLOBAL] != GTT_NO_ADDRESS)
		gtt_assert_bound(client, GTT_GLOBAL, page);
}

const struct gtt_actor page_fault = { "a page fault", prepare_fault, fault, check_fault };

static void write_subject(void)
{
	check_result(__gtt_bo_pwrite(subject, PWRITE_PLACE, &value, sizeof(value)), "pwrite");
}

static void check_pwrite(void)
{
	if (!is_doomed)
		gtt_assert_eq(gtt_bo_read(subject, PWRITE_PLACE), value, "what pwrite wrote");
}

const struct gtt_actor pwriter = { "pwrite", NULL, write_subject, check_pwrite };

static void change_cache_level(void)
{
	bool cached = subject->cache == GTT_CACHE_NONE;
	struct drm_i915_gem_caching set = { subject->handle, cached };

	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_SET_CACHING, &set), "SET_CACHING");
	subject->cache = cached ? GTT_CACHE_LLC : GTT_CACHE_NONE;
}

const struct gtt_actor unbinding = { "SET_CACHING", NULL, change_cache_level };

static void keep_to_plain_place(void)
{
	mapping_place = PLAIN_PLACE;
	prepare_access();
}

static void change_tiling(void)
{
	gtt_bo_set_tiling(subject, I915_TILING_Y, STRIDE / 4);
}

static void check_tiling(void)
{
	struct gtt_fence fence = { .size = OBJECT_BYTES,
				   .tiling = I915_TILING_Y,
				   .stride = STRIDE / 4 };

	gtt_bo_fault_in(subject);
	fence.address = subject->global_address;
	gtt_assert_fence(client, fence);
}

const struct gtt_actor retiling = { "SET_TILING", keep_to_plain_place, change_tiling,
				    check_tiling };

static int retiled;

static void try_tiling(void)
{
	struct drm_i915_gem_set_tiling set = { subject->handle, I915_TILING_Y, STRIDE };

	retiled = __gtt_ioctl(client, DRM_IOCTL_I915_GEM_SET_TILING, &set);
}

const struct gtt_actor tiling_attempt = { "SET_TILING", NULL, try_tiling };

static struct gtt_device *card;
static struct gtt_bo *on_card;
static struct drm_mode_fb_cmd2 frame;
static int framed;

static void prepare_frame(void)
{
	card = card ?: gtt_open_card();
	on_card = gtt_bo_share(subject, card);
	frame = (struct drm_mode_fb_cmd2){ .width = STRIDE / sizeof(uint32_t),
					   .height = OBJECT_BYTES / STRIDE,
					   .pixel_format = DRM_FORMAT_XRGB8888,
					   .flags = DRM_MODE_FB_MODIFIERS,
					   .handles = { on_card->handle },
					   .pitches = { STRIDE },
					   .modifier = { I915_FORMAT_MOD_X_TILED } };
}

static void add_frame(void)
{
	framed = __gtt_ioctl(card, DRM_IOCTL_MODE_ADDFB2, &frame);
}

static void check_frame(void)
{
	if (framed) {
		gtt_assert_errno(framed, EINVAL, "making a framebuffer");
	} else {
		gtt_assert(retiled, "an X-tiled framebuffer has an object that is Y-tiled");
		gtt_ioctl(card, DRM_IOCTL_MODE_RMFB, &frame.fb_id);
	}
	if (retiled)
		gtt_assert_errno(retiled, EBUSY, "SET_TILING");
	gtt_bo_close(on_card);
}

const struct gtt_actor framing = { "ADDFB2", prepare_frame, add_frame, check_frame };

static struct gtt_bo *thieves[GTT_MAX_FENCES];

/* Leave the subject's fence as the one that has gone unused longest. */
static void prepare_theft(void)
{
	for (size_t i = 0; i < gtt_fence_count(client); i++) {
		thieves[i] = gtt_bo_create(client, GTT_PAGE);
		gtt_bo_set_tiling(thieves[i], I915_TILING_X, GTT_TILE_ROW_BYTES);
		if (i)
			(void)*gtt_bo_aperture(thieves[i], 0);
	}
	gtt_bo_aperture(thieves[0], 0);
}

static void steal_fence(void)
{
	(void)*gtt_bo_aperture(thieves[0], 0);
}

static void dismiss_thieves(void)
{
	for (size_t i = 0; i < gtt_fence_count(client); i++)
		gtt_bo_close(thieves[i]);
}

const struct gtt_actor theft = { "a page fault that takes the fence", prepare_theft, steal_fence,
				 dismiss_thieves };

/* Whichever thread loses the race for an offset must take the winner's. */
static _Atomic uint64_t first_offset;

static void forget_offset(void)
{
	first_offset = 0;
}

static void get_offset(void)
{
	uint64_t own = gtt_bo_mmap_offset(subject, I915_MMAP_OFFSET_UC);
	uint64_t other = atomic_exchange(&first_offset, own);

	gtt_assert_eq(other ?: own, own, "the offset that another thread was given");
}

static void check_offset(void)
{
	munmap(gtt_bo_mmap(subject, I915_MMAP_OFFSET_UC), subject->size);
	get_offset();
}

const struct gtt_actor mmap_offset = { "MMAP_OFFSET", forget_offset, get_offset, check_offset };

static struct drm_i915_gem_mmap_offset late_offset;
static int keeper;

static void keep_subject(void)
{
	keeper = gtt_bo_export(subject);
	late_offset = (struct drm_i915_gem_mmap_offset){ .handle = subject->handle,
							 .flags = I915_MMAP_OFFSET_UC };
}

static void get_late_offset(void)
{
	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_MMAP_OFFSET, &late_offset),
		     "MMAP_OFFSET");
}

static void check_late_offset(void)
{
	gtt_assert(mmap(NULL, GTT_PAGE, PROT_READ, MAP_SHARED, client->fd, late_offset.offset) ==
			   MAP_FAILED,
		   "a client can map an object after it has closed its handle");
	close(keeper);
}

const struct gtt_actor doomed_offset = { "MMAP_OFFSET", keep_subject, get_late_offset,
					 check_late_offset };
