// SPDX-License-Identifier: MIT
/* Creating framebuffers, and drawing in them with Cairo through the CPU's mapping. */
#include <cairo.h>
#include <drm_fourcc.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/kms/fb.h"

#define LINEAR_STRIDE_UNIT 64

/* Bands and bars of unrelated sizes, so that a picture never looks like itself shifted. */
#define BAND_PIXELS 7
#define BAR_PIXELS  13
#define BAR_PITCH   61

enum direction {
	INTO_OBJECT,
	OUT_OF_OBJECT,
};

enum gtt_cache gtt_display_cache(const struct gtt_device *dev)
{
	return dev->has_write_through ? GTT_CACHE_WT : GTT_CACHE_NONE;
}

uint64_t gtt_surface_offset(bool tiled, uint64_t stride, uint64_t x, uint64_t y)
{
	if (!tiled)
		return y * stride + x;
	return (y - y % GTT_TILE_ROWS) * stride + x / GTT_TILE_ROW_BYTES * GTT_PAGE +
	       y % GTT_TILE_ROWS * GTT_TILE_ROW_BYTES + x % GTT_TILE_ROW_BYTES;
}

uint32_t gtt_surface_run(bool tiled, uint64_t offset, uint32_t wanted)
{
	uint64_t unit = tiled ? GTT_TILE_ROW_BYTES : GTT_PAGE;

	return MIN(unit - offset % unit, wanted);
}

/* Copies between @pixels and as many of row @y, from column @x on. */
static void copy_row(struct gtt_fb *fb, uint32_t x, uint32_t y, uint32_t *pixels, uint32_t count,
		     enum direction direction)
{
	char *map = gtt_bo_map(fb->bo), *bytes = (char *)pixels;

	for (uint32_t done = 0, run; done < count * GTT_PIXEL_BYTES; done += run) {
		uint64_t offset =
			gtt_surface_offset(fb->tiled, fb->stride, x * GTT_PIXEL_BYTES + done, y);

		run = gtt_surface_run(fb->tiled, offset, count * GTT_PIXEL_BYTES - done);
		if (direction == INTO_OBJECT)
			memcpy(map + offset, bytes + done, run);
		else
			memcpy(bytes + done, map + offset, run);
	}
}

/* This leaves the pixels in the CPU's cache: flushing them for the display is the driver's job. */
static void store_picture(struct gtt_fb *fb)
{
	gtt_bo_set_domain(fb->bo, I915_GEM_DOMAIN_CPU, true);
	for (uint32_t y = 0; y < fb->height; y++)
		copy_row(fb, 0, y, fb->picture + y * fb->width, fb->width, INTO_OBJECT);
}

static void fill(cairo_t *cairo, uint32_t colour, int x, int y, int width, int height)
{
	/* Spread neighbouring numbers all over the colour cube. */
	colour *= 0x9e3779b1;
	cairo_set_source_rgb(cairo, (colour >> 24) / 255.0, (colour >> 16 & 0xff) / 255.0,
			     (colour >> 8 & 0xff) / 255.0);
	cairo_rectangle(cairo, x, y, width, height);
	cairo_fill(cairo);
}

static void draw(struct gtt_fb *fb)
{
	cairo_surface_t *surface = cairo_image_surface_create_for_data(
		(unsigned char *)fb->picture, CAIRO_FORMAT_ARGB32, fb->width, fb->height,
		fb->width * GTT_PIXEL_BYTES);
	cairo_t *cairo = cairo_create(surface);
	static uint32_t colour;

	for (uint32_t y = 0; y < fb->height; y += BAND_PIXELS)
		fill(cairo, ++colour, 0, y, fb->width, BAND_PIXELS);
	for (uint32_t x = 0; x < fb->width; x += BAR_PITCH)
		fill(cairo, ++colour, x, 0, BAR_PIXELS, fb->height);

	gtt_set_up(!cairo_status(cairo), "cannot draw: %s",
		   cairo_status_to_string(cairo_status(cairo)));
	cairo_destroy(cairo);
	cairo_surface_destroy(surface);
}

/* Objects are made on the render node, and framebuffers on the card node. */
void gtt_fb_add(struct gtt_fb *fb, const struct gtt_plane *plane)
{
	uint32_t format = plane->kind == GTT_CURSOR ? DRM_FORMAT_ARGB8888 : DRM_FORMAT_XRGB8888;
	uint64_t modifiers[4] = { fb->tiled ? I915_FORMAT_MOD_X_TILED : DRM_FORMAT_MOD_LINEAR };
	uint32_t handles[4] = { 0 }, strides[4] = { fb->stride }, offsets[4] = { 0 };
	struct drm_gem_flink flink = { 0 };
	int card = fb->kms->fd, dma_buf = gtt_bo_export(fb->bo);

	gtt_set_up(!drmPrimeFDToHandle(card, dma_buf, &fb->handle),
		   "cannot pass an object to the card node: %s", strerror(errno));
	close(dma_buf);

	flink.handle = handles[0] = fb->handle;
	gtt_set_up(!drmIoctl(card, DRM_IOCTL_GEM_FLINK, &flink), "cannot name an object: %s",
		   strerror(errno));
	fb->name = flink.name;
	gtt_assert_errno(drmModeAddFB2WithModifiers(card, fb->width, fb->height, format, handles,
						    strides, offsets, modifiers, &fb->id,
						    DRM_MODE_FB_MODIFIERS),
			 0, "adding a framebuffer of %" PRIu32 "x%" PRIu32, fb->width, fb->height);
}

void gtt_fb_destroy(struct gtt_fb *fb)
{
	gtt_assert_errno(drmModeRmFB(fb->kms->fd, fb->id), 0, "removing a framebuffer");
	gtt_set_up(!drmCloseBufferHandle(fb->kms->fd, fb->handle),
		   "cannot close an object on the card node: %s", strerror(errno));
	gtt_bo_close(fb->bo);
	free(fb->picture);
	free(fb);
}

struct gtt_fb *gtt_fb_prepare(const struct gtt_plane *plane, struct gtt_fb_shape shape)
{
	struct gtt_fb *fb = gtt_calloc(1, sizeof(*fb));
	uint32_t unit = shape.tiled ? GTT_TILE_ROW_BYTES : LINEAR_STRIDE_UNIT;

	fb->kms = plane->kms;
	fb->tiled = shape.tiled;
	fb->width = plane->width + shape.margin;
	fb->height = plane->height + shape.margin;
	fb->stride = MAX(shape.stride, roundup(fb->width * GTT_PIXEL_BYTES, unit));
	fb->picture = gtt_calloc((size_t)fb->width * fb->height, GTT_PIXEL_BYTES);
	fb->bo = gtt_bo_create(fb->kms->dev,
			       (uint64_t)fb->stride * roundup(fb->height, GTT_TILE_ROWS));
	if (fb->tiled)
		gtt_bo_set_tiling(fb->bo, I915_TILING_X, fb->stride);
	return fb;
}

static struct gtt_fb *create_blank(const struct gtt_plane *plane, struct gtt_fb_shape shape)
{
	struct gtt_fb *fb = gtt_fb_prepare(plane, shape);

	gtt_fb_add(fb, plane);
	return fb;
}

struct gtt_fb *gtt_fb_create(const struct gtt_plane *plane, struct gtt_fb_shape shape)
{
	struct gtt_fb *fb = create_blank(plane, shape);

	draw(fb);
	store_picture(fb);
	gtt_bo_mark(fb->bo);
	return fb;
}

struct gtt_fb *gtt_fb_create_plain(const struct gtt_plane *plane)
{
	return gtt_fb_create(plane, (struct gtt_fb_shape){ 0 });
}

struct gtt_fb *gtt_fb_create_likeness(const struct gtt_plane *plane)
{
	struct gtt_fb *fb = create_blank(plane, (struct gtt_fb_shape){ 0 });

	gtt_set_up(!plane->fb->tiled,
		   "cannot copy a tiled framebuffer, whose layout depends on swizzling");
	for (uint32_t y = 0; y < fb->height; y++)
		copy_row(plane->fb, plane->pan_x, plane->pan_y + y, fb->picture + y * fb->width,
			 fb->width, OUT_OF_OBJECT);
	store_picture(fb);
	return fb;
}

void gtt_fb_mark_dirty(const struct gtt_fb *fb)
{
	gtt_assert_errno(drmModeDirtyFB(fb->kms->fd, fb->id, NULL, 0), 0, "DIRTYFB");
}
