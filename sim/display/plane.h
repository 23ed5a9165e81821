/* SPDX-License-Identifier: MIT */
/* Primary, sprite and cursor planes, and their double-buffered registers. */
#pragma once

#include "sim/display/layout.h"
#include "sim/display/pixel.h"
#include "sim/model/tiling.h"

struct gpu;
struct pipe;

struct extent {
	u32 width, height;
};

/* What a plane shows, decoded from its registers. */
struct surface {
	const struct pixel_format *format; /* NULL if the plane is off */
	u32 address;			   /* in the GGTT, of pixel (0, 0) */
	u32 stride;
	enum tiling tiling;
	bool reverse_x, reverse_y;
	u32 source_x, source_y; /* the top left of the part that is shown */
	struct extent source;
	int x, y; /* where it is shown on the pipe */
	struct extent shown;
};

struct plane {
	struct pipe *pipe;
	enum plane_id id;
	u32 base;   /* the control register; 0 if the pipe has no such plane */
	bool armed; /* the surface address has been written since the last vblank */
	struct surface live;
};

/* Claims the registers of plane @id of @pipe, if it has one. */
void plane_init(struct gpu *gpu, struct plane *plane, struct pipe *pipe, enum plane_id id);

/* Turns the plane off and loses its registers. */
void plane_power_off(struct gpu *gpu, struct plane *plane);

/* Makes an armed plane's registers take effect. */
void plane_latch(struct gpu *gpu, struct plane *plane);
