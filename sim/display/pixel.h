/* SPDX-License-Identifier: MIT */
/* Pixel formats, and blending. */
#pragma once

#include "sim/model/util.h"

#define PIXEL_MAX_BYTES 8

struct channel {
	u8 shift, bits;
};

struct pixel_format {
	unsigned int bytes;
	struct channel red, green, blue;
	struct channel alpha; /* no bits: opaque */
};

/* The format with @code in a primary plane, or in any plane of an Atom. */
const struct pixel_format *pixel_format_of_plane(u32 code);

/* The format with @code in a sprite of Sandy Bridge to Broadwell. */
const struct pixel_format *pixel_format_of_sprite(u32 code, bool red_lowest);

/* The format of cursors. */
const struct pixel_format *pixel_format_of_cursor(void);

/* Lays the premultiplied pixel at @bytes over @below. That and the result are 0x00RRGGBB. */
u32 pixel_blend(const struct pixel_format *format, const u8 *bytes, u32 below);
