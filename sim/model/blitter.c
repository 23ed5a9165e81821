// SPDX-License-Identifier: MIT
/* Decodes and performs blits. Their addresses are always of the PPGTT. */
#include <string.h>

#include "sim/model/command.h"
#include "sim/model/gpu.h"
#include "sim/model/regs.h"

#define BLT_DST_TILED	BIT(11)
#define BLT_SRC_TILED	BIT(15)
#define BLT_WRITE_RGB	BIT(20)
#define BLT_WRITE_ALPHA BIT(21)
#define BR13_CLIPPING	BIT(30)
#define SWCTRL_SRC_Y	BIT(0)
#define SWCTRL_DST_Y	BIT(1)

#define ARB_SWIZZLE_SNB BIT(4)
#define ARB_SWIZZLE_IVB BIT(5)

#define ROP_SOURCE  0xcc
#define ROP_PATTERN 0xf0

#define MAX_ROW_BYTES (INT16_MAX * 4)
#define BYTE_PS	      64 /* 16 GB/s */

static u32 pixel_bytes(const struct command *command)
{
	static const u8 by_depth[] = { 1, 2, 2, 4 };

	return by_depth[FIELD(command->dw[1], 25, 24)];
}

/* Starts from what all blits have in dwords 0 and 1. */
static struct blit *begin(struct engine *engine, const struct command *command)
{
	u32 header = command->dw[0];

	engine->blit = (struct blit){ .rop = FIELD(command->dw[1], 23, 16), .write_mask = ~0u };
	if (pixel_bytes(command) == 4)
		engine->blit.write_mask = (header & BLT_WRITE_RGB ? GENMASK(23, 0) : 0) |
					  (header & BLT_WRITE_ALPHA ? GENMASK(31, 24) : 0);
	engine->loop.progress = true;
	return &engine->blit;
}

static void set_colour(struct blit *blit, const struct command *command, u32 colour)
{
	if (pixel_bytes(command) == 1)
		blit->colour = FIELD(colour, 7, 0) * 0x01010101u;
	else if (pixel_bytes(command) == 2)
		blit->colour = FIELD(colour, 15, 0) * 0x00010001u;
	else
		blit->colour = colour;
}

static struct blit *begin_linear(struct engine *engine, const struct command *command)
{
	struct blit *blit = begin(engine, command);

	blit->to.address = command_address(engine, command, 3);
	blit->to.pitch = (int16_t)command->dw[1];
	blit->row_bytes = FIELD(command->dw[2], 15, 0);
	blit->rows = blit->rows_left = FIELD(command->dw[2], 31, 16);
	return blit;
}

void color_blt(struct engine *engine, const struct command *command)
{
	set_colour(begin_linear(engine, command), command,
		   command->dw[3 + command_address_dwords(engine)]);
}

void src_copy_blt(struct engine *engine, const struct command *command)
{
	struct blit *blit = begin_linear(engine, command);
	u32 next = 3 + command_address_dwords(engine);

	blit->has_source = true;
	blit->from.pitch = (int16_t)command->dw[next];
	blit->from.address = command_address(engine, command, next + 1);
}

/* The pitch of a tiled surface is given in dwords. */
static void set_layout(const struct engine *engine, struct blit_surface *surface, int16_t pitch,
		       bool tiled, u32 y_major)
{
	surface->pitch = tiled ? pitch * 4 : pitch;
	if (tiled)
		surface->tiling = REG(engine->gpu, BCS_SWCTRL) & y_major ? TILING_Y : TILING_X;
}

static struct blit_area area_at(const u32 *corners)
{
	return (struct blit_area){ (int16_t)corners[0], (int16_t)(corners[0] >> 16),
				   (int16_t)corners[1], (int16_t)(corners[1] >> 16) };
}

void xy_setup_clip_blt(struct engine *engine, const struct command *command)
{
	engine->clip = area_at(&command->dw[1]);
}

/* What lies left of or above the surface is always cut off. */
static struct blit_area visible_part(const struct engine *engine, const struct command *command)
{
	static const struct blit_area surface = { 0, 0, INT16_MAX, INT16_MAX };
	const struct blit_area *clip = command->dw[1] & BR13_CLIPPING ? &engine->clip : &surface;
	struct blit_area whole = area_at(&command->dw[2]);

	return (struct blit_area){ MAX(whole.left, MAX(clip->left, 0)),
				   MAX(whole.top, MAX(clip->top, 0)), MIN(whole.right, clip->right),
				   MIN(whole.bottom, clip->bottom) };
}

static struct blit *begin_xy(struct engine *engine, const struct command *command)
{
	struct blit *blit = begin(engine, command);
	struct blit_area part = visible_part(engine, command);

	blit->to.address = command_address(engine, command, 4);
	blit->to.x = part.left * pixel_bytes(command);
	blit->to.y = part.top;
	set_layout(engine, &blit->to, (int16_t)command->dw[1], command->dw[0] & BLT_DST_TILED,
		   SWCTRL_DST_Y);

	if (part.right > part.left && part.bottom > part.top) {
		blit->row_bytes = (part.right - part.left) * pixel_bytes(command);
		blit->rows = blit->rows_left = part.bottom - part.top;
	}
	return blit;
}

void xy_color_blt(struct engine *engine, const struct command *command)
{
	set_colour(begin_xy(engine, command), command,
		   command->dw[4 + command_address_dwords(engine)]);
}

void xy_src_copy_blt(struct engine *engine, const struct command *command)
{
	struct blit *blit = begin_xy(engine, command);
	u32 next = 4 + command_address_dwords(engine);
	struct blit_area whole = area_at(&command->dw[2]), part = visible_part(engine, command);
	int cut_left = part.left - whole.left, cut_top = part.top - whole.top;

	blit->has_source = true;
	blit->from.x = (FIELD(command->dw[next], 15, 0) + cut_left) * pixel_bytes(command);
	blit->from.y = FIELD(command->dw[next], 31, 16) + cut_top;
	blit->from.address = command_address(engine, command, next + 2);
	set_layout(engine, &blit->from, (int16_t)command->dw[next + 1],
		   command->dw[0] & BLT_SRC_TILED, SWCTRL_SRC_Y);
	blit->bottom_up = blit->from.address == blit->to.address && blit->from.y < blit->to.y;
}

static bool swizzles(const struct gpu *gpu)
{
	return gpu->platform->gen < 8 &&
	       REG(gpu, ARB_MODE) & (gpu->platform->gen == 6 ? ARB_SWIZZLE_SNB : ARB_SWIZZLE_IVB);
}

static void transfer_row(struct engine *engine, const struct blit_surface *surface, u32 row,
			 void *data, enum access access)
{
	u32 run = tiling_run_bytes(surface->tiling), bytes = engine->blit.row_bytes;

	for (u32 done = 0, step; done < bytes; done += step) {
		u64 address = surface->address + tiling_offset(surface->tiling, surface->pitch,
							       surface->x + done, surface->y + row);
		u8 *page = mmu_page(engine, SPACE_PPGTT, address, access);

		if (swizzles(engine->gpu))
			address = tiling_swizzle(surface->tiling, address);
		step = MIN(bytes - done, run - address % run);
		if (access == ACCESS_READ && !page)
			memset((u8 *)data + done, 0, step);
		else if (access == ACCESS_READ)
			memcpy((u8 *)data + done, page + PAGE_OFFSET(address), step);
		else if (page)
			memcpy(page + PAGE_OFFSET(address), (u8 *)data + done, step);
	}
}

/* Bit n of @rop is the result where pattern, source and destination spell n in binary. */
static u32 raster_op(u8 rop, u32 pattern, u32 source, u32 destination)
{
	u32 result = 0;

	for (unsigned int n = 0; n < 8; n++)
		if (rop & BIT(n))
			result |= (n & 4 ? pattern : ~pattern) & (n & 2 ? source : ~source) &
				  (n & 1 ? destination : ~destination);
	return result;
}

static void combine_row(struct engine *engine, u32 row, u32 *pixels, u32 dwords)
{
	const struct blit *blit = &engine->blit;
	u32 old[MAX_ROW_BYTES / 4];

	memset(old, 0, 4 * dwords);
	transfer_row(engine, &blit->to, row, old, ACCESS_READ);
	for (u32 i = 0; i < dwords; i++)
		pixels[i] =
			(raster_op(blit->rop, blit->colour, pixels[i], old[i]) & blit->write_mask) |
			(old[i] & ~blit->write_mask);
}

u32 blitter_step(struct engine *engine)
{
	struct blit *blit = &engine->blit;
	u32 row = blit->bottom_up ? blit->rows_left - 1 : blit->rows - blit->rows_left;
	u32 dwords = (blit->row_bytes + 3) / 4;
	bool plain = blit->write_mask == ~0u &&
		     blit->rop == (blit->has_source ? ROP_SOURCE : ROP_PATTERN);
	u32 pixels[MAX_ROW_BYTES / 4];

	for (u32 i = 0; i < dwords; i++)
		pixels[i] = blit->colour;
	if (blit->has_source)
		transfer_row(engine, &blit->from, row, pixels, ACCESS_READ);
	if (!plain)
		combine_row(engine, row, pixels, dwords);
	transfer_row(engine, &blit->to, row, pixels, ACCESS_WRITE);

	blit->rows_left--;
	engine->clock_ps += blit->row_bytes * BYTE_PS;
	return 4 + dwords / 4;
}
