/* SPDX-License-Identifier: MIT */
/* What sets one display engine apart from another. */
#pragma once

#include "sim/model/platform.h"

#define MAX_PIPES 3

/* The planes of a pipe, from the bottom of the picture to the top. */
enum plane_id {
	PLANE_PRIMARY,
	PLANE_SPRITE0,
	PLANE_SPRITE1,
	PLANE_CURSOR,
	MAX_PLANES,
};

/* Where the pipes report their events. */
enum event_style {
	EVENTS_SNB,	 /* all in DEIIR */
	EVENTS_IVB,	 /* in DEIIR, but CRCs in ERR_INT */
	EVENTS_BDW,	 /* in a bank for each pipe */
	EVENTS_PIPESTAT, /* in PIPESTAT, which feeds VLV_IIR */
};

struct pipe_layout {
	u32 transcoder;		/* the timing registers */
	u32 base;		/* the control and status registers */
	u32 planes[MAX_PLANES]; /* each plane's control register; 0 if there is no such plane */
	u32 primary_window;	/* PRIMPOS, where the primary plane need not fill the pipe */
};

struct display_layout {
	unsigned int pipe_count;
	const struct pipe_layout *pipes;
	enum event_style events;
	u32 gmbus_base;
	u32 monitor_pins; /* a bit for each GMBUS pin pair that leads to a monitor */
	bool digital;	  /* the monitors are on HDMI ports, not on the VGA port */
	bool xy_offsets;  /* the origin is always (x, y), however the plane is turned */
	bool sprite_scaler;
	bool cursor_height; /* cursors need not be square */
	bool power_well;    /* pipes B and C are behind HSW_PWR_WELL_CTL */
	u64 memory_latency; /* MCH_SSKPD as firmware leaves it, or 0 if there is none */
	u64 scanout_limit;  /* planes cannot reach GGTT addresses from here up; 0 for no limit */
};

/* The display engine of @family. */
const struct display_layout *display_layout_of(enum family family);
