// SPDX-License-Identifier: MIT
/* Checking what a plane scans out. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/expect.h"
#include "lib/kms/scanout.h"
#include "lib/probe.h"

#define VLV_DISPLAY_BASE 0x180000

/* From a plane's control register. */
#define PLANE_LINOFF   0x04
#define PLANE_STRIDE   0x08
#define PLANE_SURF     0x1c
#define PLANE_OFFSET   0x24
#define PLANE_SURFLIVE 0x2c
#define CURSOR_BASE    0x04

/* From a primary plane's control register, down to its pipe's PIPE_FRMCOUNT. */
#define FRAME_COUNT_BELOW 0x140

#define PLANE_ENABLE	(1u << 31)
#define PLANE_TILED	(1u << 10)
#define CURSOR_MODE	0x27u
#define SURFACE_ADDRESS 0xfffff000u

#define ATOM_LINEAR_ALIGNMENT (128 * GTT_KIB)
#define ASYNC_FLIP_ALIGNMENT  (256 * GTT_KIB)

#define UNPIN_SECONDS 10

/* A plane as its registers and the driver describe it. */
struct scanout {
	const struct gtt_plane *plane;
	struct gtt_listing listing;

	bool enabled, tiled;
	uint32_t surface, live, stride;
	uint32_t linear_offset, x, y; /* where the plane enters the surface */
};

static bool is_atom(const struct gtt_platform *platform)
{
	return platform->id == GTT_VLV || platform->id == GTT_CHV;
}

static uint32_t control_register(const struct gtt_plane *plane)
{
	static const uint32_t old_cursors[GTT_MAX_PIPES] = { 0x70080, 0x700c0, 0x700e0 };
	static const uint32_t atom_primaries[GTT_MAX_PIPES] = { 0x70180, 0x71180, 0x74180 };
	const struct gtt_platform *platform = plane->kms->dev->platform;
	unsigned int pipe = plane->kms->pipe;
	const uint32_t snb[] = { 0x70180 + 0x1000 * pipe, 0x72180 + 0x1000 * pipe,
				 old_cursors[pipe] };
	const uint32_t ivb[] = { 0x70180 + 0x1000 * pipe, 0x70280 + 0x1000 * pipe,
				 0x70080 + 0x1000 * pipe };
	const uint32_t atom[] = { atom_primaries[pipe],
				  0x72180 + 0x200 * pipe + 0x100 * plane->index,
				  old_cursors[pipe] };

	if (is_atom(platform))
		return VLV_DISPLAY_BASE + atom[plane->kind];
	return platform->gen == 6 ? snb[plane->kind] : ivb[plane->kind];
}

static uint32_t plane_register(const struct gtt_plane *plane, uint32_t offset)
{
	return gtt_register(control_register(plane) + offset);
}

uint32_t gtt_frame_count(struct gtt_kms *kms)
{
	const struct gtt_plane primary = { .kms = kms, .kind = GTT_PRIMARY };

	return gtt_register(control_register(&primary) - FRAME_COUNT_BELOW);
}

/* The surface that the display is fetching @plane from at this moment. */
static uint32_t live_address(const struct gtt_plane *plane)
{
	return plane_register(plane, PLANE_SURFLIVE) & SURFACE_ADDRESS;
}

static void read_registers(struct scanout *scanout)
{
	const struct gtt_plane *plane = scanout->plane;
	const struct gtt_platform *platform = plane->kms->dev->platform;
	uint32_t control = plane_register(plane, 0), offset;

	scanout->live = live_address(plane);
	if (plane->kind == GTT_CURSOR) {
		scanout->enabled = control & CURSOR_MODE;
		scanout->surface = plane_register(plane, CURSOR_BASE);
		scanout->stride = plane->width * GTT_PIXEL_BYTES;
		return;
	}

	scanout->enabled = control & PLANE_ENABLE;
	scanout->tiled = control & PLANE_TILED;
	scanout->surface = plane_register(plane, PLANE_SURF);
	scanout->stride = plane_register(plane, PLANE_STRIDE);
	if (scanout->tiled || gtt_is_haswell(platform) || platform->id == GTT_BDW) {
		offset = plane_register(plane, PLANE_OFFSET);
		scanout->x = offset & 0xffff;
		scanout->y = offset >> 16;
	} else {
		scanout->linear_offset = plane_register(plane, PLANE_LINOFF);
	}
}

struct gtt_listing gtt_fb_listing(const struct gtt_fb *fb)
{
	struct gtt_listing listing;
	char key[32];

	snprintf(key, sizeof(key), "(name: %" PRIu32 ")", fb->name);
	gtt_set_up(gtt_listing_read(fb->kms->dev, key, &listing),
		   "i915_gem_framebuffer does not list framebuffer %" PRIu32, fb->id);
	return listing;
}

/*
 * Linux 6.3 began to reserve guards, in eea380ad6b42 ("drm/i915: Refine VT-d scanout workaround").
 * Linux 6.15 gave each kind of plane its own figures, in 2ffa4878512d ("drm/i915: Use more optimal
 * VTd alignment for planes") and 4d291c441bbc ("drm/i915: Use per-plane VT-d guard numbers").
 */
struct gtt_vtd_rule gtt_vtd_rule(const struct gtt_plane *plane)
{
	if (!gtt_kernel_at_least(6, 3))
		return (struct gtt_vtd_rule){ .alignment = 256 * GTT_KIB };
	if (!gtt_kernel_at_least(6, 15))
		return (struct gtt_vtd_rule){ .alignment = 256 * GTT_KIB, .guard_pages = 168 };
	if (plane->kind == GTT_CURSOR)
		return (struct gtt_vtd_rule){ .alignment = 64 * GTT_KIB, .guard_pages = 2 };
	if (plane->kind == GTT_SPRITE && !is_atom(plane->kms->dev->platform))
		return (struct gtt_vtd_rule){ .alignment = 128 * GTT_KIB, .guard_pages = 64 };
	return (struct gtt_vtd_rule){ .alignment = 256 * GTT_KIB, .guard_pages = 128 };
}

/*
 * What the address in a plane's register must be a multiple of. The driver may align more. VT-d's
 * rule holds for that address too since 241d8312131e ("drm/i915: Move VT-d alignment into
 * plane->min_alignment()"), and held only for the start of the framebuffer before.
 */
static uint64_t surface_alignment(const struct gtt_plane *plane, const struct gtt_fb *fb)
{
	if (plane->kms->dev->gpu.vtd && gtt_kernel_at_least(6, 15))
		return gtt_vtd_rule(plane).alignment;
	if (plane->kind == GTT_PRIMARY && fb->tiled)
		return ASYNC_FLIP_ALIGNMENT;
	if (plane->kind != GTT_CURSOR && !fb->tiled && is_atom(plane->kms->dev->platform))
		return ATOM_LINEAR_ALIGNMENT;
	return GTT_PAGE;
}

uint64_t gtt_scanout_alignment(const struct gtt_plane *plane, const struct gtt_fb *fb)
{
	if (plane->kms->dev->gpu.vtd)
		return gtt_vtd_rule(plane).alignment;
	return surface_alignment(plane, fb);
}

/* Unless @holds, fail with the plane's name, then @format, its registers and its listing. */
static GTT_PRINTF(3, 4) void check(const struct scanout *scanout, bool holds, const char *format,
				   ...)
{
	char problem[256];
	va_list arguments;

	if (holds)
		return;
	va_start(arguments, format);
	vsnprintf(problem, sizeof(problem), format, arguments);
	va_end(arguments);
	gtt_fail("%s %s\n  registers  %s, %s, surface 0x%08" PRIx32 ", live 0x%08" PRIx32
		 ", stride %" PRIu32 ", offset %" PRIu32 " + (%" PRIu32 ", %" PRIu32
		 ")\n  debugfs    %s",
		 scanout->plane->name, problem, scanout->enabled ? "on" : "off",
		 scanout->tiled ? "tiled" : "linear", scanout->surface, scanout->live,
		 scanout->stride, scanout->linear_offset, scanout->x, scanout->y,
		 scanout->listing.line);
}

static struct gtt_view check_placement(const struct scanout *scanout)
{
	const struct gtt_plane *plane = scanout->plane;
	const struct gtt_view *view = gtt_listing_view_at(&scanout->listing, scanout->surface);
	uint64_t alignment = gtt_scanout_alignment(plane, plane->fb);

	check(scanout, scanout->enabled, "is off");
	check(scanout, scanout->listing.pinned_views, "shows a framebuffer that is not pinned");
	check(scanout, view, "has a surface address outside its framebuffer");
	check(scanout, scanout->live == scanout->surface,
	      "is not fetching from its surface address");
	check(scanout, scanout->tiled == plane->fb->tiled, "is not tiled as its framebuffer is");
	check(scanout, view->address % alignment == 0,
	      "shows a framebuffer that is not aligned to %" PRIu64 " KiB%s", alignment / GTT_KIB,
	      plane->kms->dev->gpu.vtd ? ", as VT-d needs" : "");
	check(scanout, scanout->surface % surface_alignment(plane, plane->fb) == 0,
	      "has a surface address that is not aligned to %" PRIu64 " KiB",
	      surface_alignment(plane, plane->fb) / GTT_KIB);
	if (is_atom(plane->kms->dev->platform))
		check(scanout, view->address + view->size <= gtt_probe_info("aperture_bytes"),
		      "shows a framebuffer beyond the aperture, where an Atom's display may not reach");
	return *view;
}

/* Gen8 GGTT entries have no cache bits, so the driver is asked as well. */
static void check_cache_level(const struct scanout *scanout)
{
	struct gtt_bo *bo = scanout->plane->fb->bo;
	struct drm_i915_gem_caching get = { .handle = bo->handle };
	bool write_through = bo->cache == GTT_CACHE_WT;

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_GET_CACHING, &get);
	check(scanout, get.caching == (write_through ? I915_CACHING_DISPLAY : I915_CACHING_NONE),
	      "shows an object whose cache level is not %s",
	      write_through ? "write-through" : "uncached");
}

/* The GGTT address from which the plane fetches byte @x of its row @y. */
static uint64_t fetch_address(const struct scanout *scanout, uint32_t x, uint32_t y)
{
	return (uint64_t)scanout->surface + scanout->linear_offset +
	       gtt_surface_offset(scanout->tiled, scanout->stride, scanout->x * GTT_PIXEL_BYTES + x,
				  scanout->y + y);
}

/* Where in the object byte @x of the plane's row @y should be. */
static uint64_t object_offset(const struct gtt_plane *plane, uint32_t x, uint32_t y)
{
	return gtt_surface_offset(plane->fb->tiled, plane->fb->stride,
				  plane->pan_x * GTT_PIXEL_BYTES + x, plane->pan_y + y);
}

/* The plane fetches byte @x of row @y from there, through a PTE with the right flags. */
static void check_fetch(const struct scanout *scanout, const struct gtt_view *view, uint32_t x,
			uint32_t y)
{
	uint64_t address = fetch_address(scanout, x, y);
	uint64_t offset = object_offset(scanout->plane, x, y);
	struct gtt_bo *bo = scanout->plane->fb->bo;
	struct gtt_binding page = gtt_binding_of(bo, 0);

	check(scanout,
	      view->whole ? address == view->address + offset : (address - offset) % GTT_PAGE == 0,
	      "fetches pixel (%" PRIu32 ", %" PRIu32 ") from 0x%08" PRIx64
	      ", which is not where byte 0x%" PRIx64 " of its framebuffer is bound",
	      x / GTT_PIXEL_BYTES, y, address, offset);
	if (view->whole)
		return; /* its PTEs have all been checked */

	page.address[GTT_GLOBAL] = address - address % GTT_PAGE;
	page.first_page = offset / GTT_PAGE;
	page.pages = 1;
	gtt_assert_bound(bo->dev, GTT_GLOBAL, page);
}

static struct gtt_view check_scanout(struct scanout *scanout)
{
	const struct gtt_plane *plane = scanout->plane;
	struct gtt_bo *bo = plane->fb->bo;
	struct gtt_view view;

	read_registers(scanout);
	scanout->listing = gtt_fb_listing(plane->fb);
	view = check_placement(scanout);

	bo->cache = gtt_display_cache(bo->dev);
	if (view.whole) {
		/* On Gen6/7 this is its address in both tables, wherever execbuffer last had it. */
		bo->global_address = view.address;
		if (bo->dev->platform->gen < 8)
			bo->address = view.address;
		gtt_assert_bound(bo->dev, GTT_GLOBAL, gtt_binding_of(bo, GTT_IN(GTT_GLOBAL)));
	}
	check_cache_level(scanout);
	check_fetch(scanout, &view, 0, 0);
	check_fetch(scanout, &view, (plane->width - 1) * GTT_PIXEL_BYTES, plane->height - 1);
	return view;
}

struct gtt_view gtt_assert_scanout(const struct gtt_plane *plane)
{
	struct scanout scanout = { .plane = plane };

	return check_scanout(&scanout);
}

/* The pages of a view as the display finds them, each read when it is first wanted. */
struct view_copy {
	struct gtt_view view;
	uint64_t *ptes;
	char **pages;
};

static const char *bytes_fetched(const struct scanout *scanout, struct view_copy *copy, uint32_t x,
				 uint32_t y)
{
	uint64_t offset = fetch_address(scanout, x, y) - copy->view.address;
	uint64_t index = offset / GTT_PAGE;
	struct gtt_device *dev = scanout->plane->kms->dev;

	check(scanout, offset < copy->view.size,
	      "fetches row %" PRIu32 " from beyond its framebuffer", y);
	if (!copy->pages[index]) {
		check_fetch(scanout, &copy->view, x, y);
		copy->pages[index] = gtt_calloc(1, GTT_PAGE);
		gtt_probe_read(GTT_PROBE_MEMORY, gtt_pte_page(dev, GTT_GLOBAL, copy->ptes[index]),
			       copy->pages[index], GTT_PAGE);
	}
	return copy->pages[index] + offset % GTT_PAGE;
}

static void check_row(const struct scanout *scanout, struct view_copy *copy, uint32_t y)
{
	const struct gtt_plane *plane = scanout->plane;
	const uint32_t *drawn =
		plane->fb->picture + (plane->pan_y + y) * plane->fb->width + plane->pan_x;
	uint32_t length = plane->width * GTT_PIXEL_BYTES;

	for (uint32_t x = 0, run; x < length; x += run) {
		uint64_t in_page = object_offset(plane, x, y) % GTT_PAGE;
		uint64_t before_mark = GTT_MARK_OFFSET - MIN(in_page, GTT_MARK_OFFSET);

		run = gtt_surface_run(scanout->tiled, in_page, length - x);
		check(scanout,
		      !memcmp(bytes_fetched(scanout, copy, x, y), drawn + x / GTT_PIXEL_BYTES,
			      MIN(run, before_mark)),
		      "finds other pixels than were drawn at 0x%08" PRIx64 ", in row %" PRIu32,
		      fetch_address(scanout, x, y), y);
	}
}

void gtt_assert_pixels(const struct gtt_plane *plane)
{
	struct scanout scanout = { .plane = plane };
	struct view_copy copy = { .view = check_scanout(&scanout) };
	size_t count = copy.view.size / GTT_PAGE;

	copy.ptes = gtt_ptes(plane->kms->dev, GTT_GLOBAL, copy.view.address, count);
	copy.pages = gtt_calloc(count, sizeof(*copy.pages));
	for (uint32_t y = 0; y < plane->height; y++)
		check_row(&scanout, &copy, y);

	for (size_t i = 0; i < count; i++)
		free(copy.pages[i]);
	free(copy.pages);
	free(copy.ptes);
}

void gtt_assert_let_go(const struct gtt_fb *fb)
{
	struct gtt_listing listing;

	gtt_assert(gtt_wait_for(!(listing = gtt_fb_listing(fb)).pinned_views, UNPIN_SECONDS),
		   "a framebuffer that no plane shows stays pinned\n  debugfs    %s", listing.line);
}

void gtt_assert_let_go_after(const struct gtt_plane *plane, const struct gtt_fb *fb,
			     const struct gtt_view *view)
{
	/* In this order, a plane that is still on the view was also on it when the pin went. */
	gtt_assert_let_go(fb);
	gtt_assert(live_address(plane) - view->address >= view->size,
		   "the framebuffer at 0x%08" PRIx64 " was unpinned while %s still fetched from it",
		   view->address, plane->name);
}
