/* SPDX-License-Identifier: MIT */
/* Following a plane from its registers, through the GGTT, to its framebuffer's pixels. */
#pragma once

#include "lib/fb_listing.h"
#include "lib/kms/fb.h"

/* The driver's account of a framebuffer's object. */
struct gtt_listing gtt_fb_listing(const struct gtt_fb *fb);

/* Under VT-d the display translates pages beyond a surface, and the driver must allow for that. */
struct gtt_vtd_rule {
	uint64_t alignment;
	uint64_t guard_pages; /* of scratch on each side; 0 if the kernel reserves none */
};

/* What the running kernel is meant to do for @plane. */
struct gtt_vtd_rule gtt_vtd_rule(const struct gtt_plane *plane);

/* What the address of a framebuffer must be a multiple of, for @plane to show it. */
uint64_t gtt_scanout_alignment(const struct gtt_plane *plane, const struct gtt_fb *fb);

/*
 * The plane shows its framebuffer as it should: pinned in the GGTT, aligned, at the display's cache
 * level, with registers, debugfs and PTEs all agreeing. Returns the view that it shows.
 */
struct gtt_view gtt_assert_scanout(const struct gtt_plane *plane);

/* The same, and every pixel that the registers and the GGTT lead to is the one that was drawn. */
void gtt_assert_pixels(const struct gtt_plane *plane);

/* The framebuffer is unpinned, or soon becomes so: the driver does that in the background. */
void gtt_assert_let_go(const struct gtt_fb *fb);

/* @fb, which @plane is leaving, soon becomes unpinned, but not while the plane fetches @view. */
void gtt_assert_let_go_after(const struct gtt_plane *plane, const struct gtt_fb *fb,
			     const struct gtt_view *view);

/* The pipe's own count of the vblanks that have begun. */
uint32_t gtt_frame_count(struct gtt_kms *kms);
