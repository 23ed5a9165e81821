/* SPDX-License-Identifier: MIT */
/* Framebuffers: marked objects with a picture in them, which the CPU draws through no GPU table. */
#pragma once

#include "lib/bo.h"
#include "lib/fences.h"
#include "lib/kms/kms.h"

#define GTT_PIXEL_BYTES 4

/* How a framebuffer differs from the plainest that fits its plane. */
struct gtt_fb_shape {
	bool tiled;
	uint32_t margin; /* pixels beyond the plane's width and height, to pan over */
	uint32_t stride; /* 0 for the least */
};

struct gtt_fb {
	struct gtt_kms *kms;
	struct gtt_bo *bo;
	uint32_t id;
	uint32_t handle; /* of the object on the card node */
	uint32_t name;	 /* its global name, by which debugfs shows it */
	uint32_t width, height, stride;
	bool tiled;

	/* What Cairo drew, in rows of @width. The object holds the same, but for its marks. */
	uint32_t *picture;
};

/* A framebuffer for @plane, with a picture unlike any other's. Its object is bound nowhere. */
struct gtt_fb *gtt_fb_create(const struct gtt_plane *plane, struct gtt_fb_shape shape);

/* The same, linear and just as large as the plane. */
struct gtt_fb *gtt_fb_create_plain(const struct gtt_plane *plane);

/* A blank one in two steps. Until the second, the driver does not know what its object is for. */
struct gtt_fb *gtt_fb_prepare(const struct gtt_plane *plane, struct gtt_fb_shape shape);
void gtt_fb_add(struct gtt_fb *fb, const struct gtt_plane *plane);

/* A plain, unmarked framebuffer that looks as @plane now should, marks and all. */
struct gtt_fb *gtt_fb_create_likeness(const struct gtt_plane *plane);

/* Remove a framebuffer that is not on screen, and close its object. */
void gtt_fb_destroy(struct gtt_fb *fb);

/* Tell the driver that its pixels have changed, for compression and panel self-refresh. */
void gtt_fb_mark_dirty(const struct gtt_fb *fb);

/* Where byte @x of row @y lies in a surface, before any swizzling of bit 6. */
uint64_t gtt_surface_offset(bool tiled, uint64_t stride, uint64_t x, uint64_t y);

/* How many of @wanted bytes of a row lie together in a page, starting at @offset in a surface. */
uint32_t gtt_surface_run(bool tiled, uint64_t offset, uint32_t wanted);

/* The cache level that the display needs: it does not look in the LLC. */
enum gtt_cache gtt_display_cache(const struct gtt_device *dev);
