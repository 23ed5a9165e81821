/* SPDX-License-Identifier: MIT */
/* Driving one pipe and its planes. The display is put back as it was when the process exits. */
#pragma once

#include "lib/kms/properties.h"
#include "lib/test.h"

#define GTT_NEEDS_DISPLAY (GTT_NEEDS_PROBE | GTT_NEEDS_INVASIVE)

#define GTT_MAX_PIPES  3
#define GTT_MAX_PLANES 4

enum gtt_plane_kind {
	GTT_PRIMARY,
	GTT_SPRITE,
	GTT_CURSOR,
};

struct gtt_plane {
	struct gtt_kms *kms;
	uint32_t id;
	enum gtt_plane_kind kind;
	unsigned int index; /* among the pipe's planes of its kind */
	char name[32];	    /* "sprite 0 of pipe A" */

	/* The plane is this large. A test's primary plane fills the pipe. */
	uint32_t width, height;

	/* What the next commit shows: this framebuffer, or nothing, from this corner. */
	struct gtt_fb *fb;
	uint32_t pan_x, pan_y;
};

struct gtt_kms {
	struct gtt_device *dev;
	int fd; /* the card node, as master */
	unsigned int pipe;
	uint32_t crtc, connector;
	drmModeModeInfo mode;
	bool asleep; /* the next commit keeps the pipe configured but off, as DPMS does */

	struct gtt_plane planes[GTT_MAX_PLANES]; /* the first is the primary */
	size_t plane_count;

	/* The library's own. */
	struct gtt_properties properties;
	drmModeRes *resources;
	drmModePlaneRes *all_planes;
	bool mode_is_set;
};

#define for_each_plane(kms, plane)                       \
	for (struct gtt_plane * (plane) = (kms)->planes; \
	     (plane) < (kms)->planes + (kms)->plane_count; (plane)++)

/*
 * Take the display, and choose the first pipe that can drive a connected output in its preferred
 * mode. Skips if there is no output or another master. At most once in a process.
 */
struct gtt_kms *gtt_kms_open(struct gtt_device *dev);

/* The same, but where that would skip, this returns NULL and sets *@problem to the reason. */
struct gtt_kms *__gtt_kms_open(struct gtt_device *dev, const char **problem);

/* Move to another pipe, with all its planes empty. Returns false if it can drive no output. */
bool gtt_kms_use_pipe(struct gtt_kms *kms, unsigned int pipe);

/* The first plane of a kind. */
struct gtt_plane *gtt_kms_plane(struct gtt_kms *kms, enum gtt_plane_kind kind);

/* Show what the planes say, and wait until it is on the screen. Every other pipe goes off. */
void gtt_kms_commit(struct gtt_kms *kms);

/* Put @fb, or nothing, on @plane and commit. */
void gtt_plane_show(struct gtt_plane *plane, struct gtt_fb *fb);

/* The same without waiting, on a pipe that is on. gtt_kms_wait_flip() must follow. */
void gtt_plane_queue(struct gtt_plane *plane, struct gtt_fb *fb);

/* Queue a flip of the primary plane that needs no vblank. The old and new fb must be tiled. */
void gtt_plane_queue_async(struct gtt_plane *plane, struct gtt_fb *fb);

void gtt_kms_wait_flip(struct gtt_kms *kms);

/* Wait for a vblank that begins after this call, and so shows what was written before it. */
void gtt_kms_wait_vblank(struct gtt_kms *kms);
