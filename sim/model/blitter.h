/* SPDX-License-Identifier: MIT */
/* The blitter: fills and copies, done a row at a time so that a large one can be interrupted. */
#pragma once

#include "sim/model/tiling.h"

struct engine;

struct blit_surface {
	u64 address;
	int32_t pitch; /* bytes */
	enum tiling tiling;
	u32 x, y; /* of the rectangle; x in bytes */
};

/* In pixels. The right and bottom edges lie outside. */
struct blit_area {
	int left, top, right, bottom;
};

struct blit {
	u32 rows_left; /* 0 when no blit is under way */
	u32 rows, row_bytes;
	bool bottom_up;
	bool has_source;
	u8 rop;
	u32 colour;	/* repeated to fill a dword */
	u32 write_mask; /* the bits of each dword that may change */
	struct blit_surface to, from;
};

/* Does the next row of the engine's blit. Returns how many dwords of commands that is worth. */
u32 blitter_step(struct engine *engine);
