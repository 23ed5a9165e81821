// SPDX-License-Identifier: MIT
/*
 * Pixel formats, reduced to eight bits a channel. Indexed, YUV and half-float pixels have the right
 * size, so that the right memory is fetched, but their bits are taken for colours as they stand.
 */
#include <string.h>

#include "sim/display/pixel.h"

#define OPAQUE 255u

enum plane_format {
	FORMAT_YUV422 = 0,
	FORMAT_C8 = 2,
	FORMAT_ARGB1555 = 3,
	FORMAT_XRGB1555 = 4,
	FORMAT_RGB565 = 5,
	FORMAT_XRGB8888 = 6,
	FORMAT_ARGB8888 = 7,
	FORMAT_XBGR2101010 = 8,
	FORMAT_ABGR2101010 = 9,
	FORMAT_XRGB2101010 = 10,
	FORMAT_ARGB2101010 = 11,
	FORMAT_XBGR16F = 12,
	FORMAT_XBGR8888 = 14,
	FORMAT_ABGR8888 = 15,
};

static const struct pixel_format formats[] = {
	[FORMAT_YUV422] = { 2, { 8, 8 }, { 0, 8 }, { 0, 8 } },
	[FORMAT_C8] = { 1, { 0, 8 }, { 0, 8 }, { 0, 8 } },
	[FORMAT_ARGB1555] = { 2, { 10, 5 }, { 5, 5 }, { 0, 5 }, { 15, 1 } },
	[FORMAT_XRGB1555] = { 2, { 10, 5 }, { 5, 5 }, { 0, 5 } },
	[FORMAT_RGB565] = { 2, { 11, 5 }, { 5, 6 }, { 0, 5 } },
	[FORMAT_XRGB8888] = { 4, { 16, 8 }, { 8, 8 }, { 0, 8 } },
	[FORMAT_ARGB8888] = { 4, { 16, 8 }, { 8, 8 }, { 0, 8 }, { 24, 8 } },
	[FORMAT_XBGR2101010] = { 4, { 2, 8 }, { 12, 8 }, { 22, 8 } },
	[FORMAT_ABGR2101010] = { 4, { 2, 8 }, { 12, 8 }, { 22, 8 }, { 30, 2 } },
	[FORMAT_XRGB2101010] = { 4, { 22, 8 }, { 12, 8 }, { 2, 8 } },
	[FORMAT_ARGB2101010] = { 4, { 22, 8 }, { 12, 8 }, { 2, 8 }, { 30, 2 } },
	[FORMAT_XBGR16F] = { 8, { 6, 8 }, { 22, 8 }, { 38, 8 } },
	[FORMAT_XBGR8888] = { 4, { 0, 8 }, { 8, 8 }, { 16, 8 } },
	[FORMAT_ABGR8888] = { 4, { 0, 8 }, { 8, 8 }, { 16, 8 }, { 24, 8 } },
};

static const enum plane_format sprite_formats[][2] = {
	{ FORMAT_YUV422, FORMAT_YUV422 },
	{ FORMAT_XRGB2101010, FORMAT_XBGR2101010 },
	{ FORMAT_XRGB8888, FORMAT_XBGR8888 },
	{ FORMAT_XBGR16F, FORMAT_XBGR16F },
};

const struct pixel_format *pixel_format_of_plane(u32 code)
{
	bool defined = code < ARRAY_SIZE(formats) && formats[code].bytes;

	return &formats[defined ? code : FORMAT_XRGB8888];
}

const struct pixel_format *pixel_format_of_sprite(u32 code, bool red_lowest)
{
	return &formats[sprite_formats[code % ARRAY_SIZE(sprite_formats)][red_lowest]];
}

const struct pixel_format *pixel_format_of_cursor(void)
{
	return &formats[FORMAT_ARGB8888];
}

static u32 channel_value(struct channel channel, u64 pixel)
{
	u32 full = BIT(channel.bits) - 1, value = (pixel >> channel.shift) & full;

	return full == OPAQUE ? value : value * OPAQUE / full;
}

static u32 blend_channel(struct channel channel, u64 pixel, u32 below, u32 alpha)
{
	u32 value = channel_value(channel, pixel) + below * (OPAQUE - alpha) / OPAQUE;

	return MIN(value, OPAQUE);
}

u32 pixel_blend(const struct pixel_format *format, const u8 *bytes, u32 below)
{
	u64 pixel = 0;
	u32 alpha;

	/* Nearly every pixel takes this way. */
	if (format == &formats[FORMAT_XRGB8888]) {
		memcpy(&below, bytes, sizeof(below));
		return FIELD(below, 23, 0);
	}

	memcpy(&pixel, bytes, format->bytes);
	alpha = format->alpha.bits ? channel_value(format->alpha, pixel) : OPAQUE;
	return blend_channel(format->red, pixel, FIELD(below, 23, 16), alpha) << 16 |
	       blend_channel(format->green, pixel, FIELD(below, 15, 8), alpha) << 8 |
	       blend_channel(format->blue, pixel, FIELD(below, 7, 0), alpha);
}
