// SPDX-License-Identifier: MIT
/* Choosing an output, and committing planes to it. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/kms/fb.h"
#include "lib/kms/scanout.h"

#define SPRITE_WIDTH  160
#define SPRITE_HEIGHT 120
#define CURSOR_SIZE   64

/* Each plane lies this much further down and to the right than the one below it. */
#define CASCADE_PIXELS 32

#define FLIP_TIMEOUT_MS 10000

static struct gtt_kms display;
static pid_t owner;

static void restore_at_exit(void)
{
	if (getpid() == owner)
		gtt_properties_restore(&display.properties);
}

static void save_state(struct gtt_kms *kms)
{
	struct gtt_properties *properties = &kms->properties;

	kms->resources = drmModeGetResources(kms->fd);
	kms->all_planes = drmModeGetPlaneResources(kms->fd);
	gtt_set_up(kms->resources && kms->all_planes, "cannot list the display's parts: %s",
		   strerror(errno));
	properties->fd = kms->fd;
	for (int i = 0; i < kms->resources->count_connectors; i++)
		gtt_properties_save(properties, kms->resources->connectors[i],
				    DRM_MODE_OBJECT_CONNECTOR);
	for (int i = 0; i < kms->resources->count_crtcs; i++)
		gtt_properties_save(properties, kms->resources->crtcs[i], DRM_MODE_OBJECT_CRTC);
	for (uint32_t i = 0; i < kms->all_planes->count_planes; i++)
		gtt_properties_save(properties, kms->all_planes->planes[i], DRM_MODE_OBJECT_PLANE);
}

/* Probing a monitor is slow, and needless if the kernel has its modes already. */
static drmModeConnector *read_connector(int fd, uint32_t id)
{
	drmModeConnector *connector = drmModeGetConnectorCurrent(fd, id);

	if (connector && connector->connection == DRM_MODE_CONNECTED && connector->count_modes)
		return connector;
	drmModeFreeConnector(connector);
	return drmModeGetConnector(fd, id);
}

static bool choose_connector(struct gtt_kms *kms, uint32_t id, unsigned int pipe)
{
	drmModeConnector *connector = read_connector(kms->fd, id);
	bool usable = connector && connector->connection == DRM_MODE_CONNECTED &&
		      connector->count_modes &&
		      drmModeConnectorGetPossibleCrtcs(kms->fd, connector) & GTT_BIT(pipe);

	if (usable) {
		kms->connector = id;
		kms->mode = connector->modes[0]; /* the kernel sorts the preferred mode first */
	}
	drmModeFreeConnector(connector);
	return usable;
}

static void add_plane(struct gtt_kms *kms, uint32_t id, enum gtt_plane_kind kind,
		      unsigned int index)
{
	static const char *const kinds[] = { "the primary plane", "sprite", "the cursor" };
	const uint32_t widths[] = { kms->mode.hdisplay, SPRITE_WIDTH, CURSOR_SIZE };
	const uint32_t heights[] = { kms->mode.vdisplay, SPRITE_HEIGHT, CURSOR_SIZE };
	struct gtt_plane *plane = &kms->planes[kms->plane_count];

	gtt_set_up(kms->plane_count++ < GTT_MAX_PLANES, "a pipe has more than %d planes",
		   GTT_MAX_PLANES);
	*plane = (struct gtt_plane){
		.kms = kms,
		.id = id,
		.kind = kind,
		.index = index,
		.width = widths[kind],
		.height = heights[kind],
	};
	if (kind == GTT_SPRITE)
		snprintf(plane->name, sizeof(plane->name), "sprite %u of pipe %c", index,
			 'A' + kms->pipe);
	else
		snprintf(plane->name, sizeof(plane->name), "%s of pipe %c", kinds[kind],
			 'A' + kms->pipe);
}

static void add_planes(struct gtt_kms *kms, enum gtt_plane_kind kind, uint64_t type)
{
	unsigned int index = 0;

	for (uint32_t i = 0; i < kms->all_planes->count_planes; i++) {
		uint32_t id = kms->all_planes->planes[i];
		drmModePlane *plane;

		if (gtt_property(&kms->properties, id, "type")->saved != type)
			continue;
		plane = drmModeGetPlane(kms->fd, id);
		gtt_set_up(plane, "cannot read plane %" PRIu32 ": %s", id, strerror(errno));
		if (plane->possible_crtcs & GTT_BIT(kms->pipe))
			add_plane(kms, id, kind, index++);
		drmModeFreePlane(plane);
	}
}

static bool use_pipe(struct gtt_kms *kms, unsigned int pipe)
{
	bool found = false;

	for (int i = 0; !found && i < kms->resources->count_connectors; i++)
		found = choose_connector(kms, kms->resources->connectors[i], pipe);
	if (!found)
		return false;

	/* Before Gen12, i915 numbers its CRTCs as the hardware does its pipes. */
	kms->pipe = pipe;
	kms->crtc = kms->resources->crtcs[pipe];
	kms->mode_is_set = false;
	kms->plane_count = 0;
	add_planes(kms, GTT_PRIMARY, DRM_PLANE_TYPE_PRIMARY);
	add_planes(kms, GTT_SPRITE, DRM_PLANE_TYPE_OVERLAY);
	add_planes(kms, GTT_CURSOR, DRM_PLANE_TYPE_CURSOR);
	return true;
}

bool gtt_kms_use_pipe(struct gtt_kms *kms, unsigned int pipe)
{
	bool usable = use_pipe(kms, pipe);

	if (!usable && pipe < (unsigned int)kms->resources->count_crtcs)
		gtt_not_checked("pipe %c, which can drive no connected monitor", 'A' + pipe);
	return usable;
}

/* Returns why the display cannot be used, or NULL. */
static const char *take_display(struct gtt_kms *kms)
{
	static char cannot_open[256];

	kms->fd = open(kms->dev->gpu.card_node, O_RDWR | O_CLOEXEC);
	if (kms->fd < 0) {
		snprintf(cannot_open, sizeof(cannot_open), "cannot open %.128s: %s",
			 kms->dev->gpu.card_node, strerror(errno));
		return cannot_open;
	}
	if (drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1))
		return "the GPU has no display engine";
	if (!drmIsMaster(kms->fd))
		return "another program holds the display; switch to a text console, or stop it";

	save_state(kms);
	for (unsigned int pipe = 0; pipe < GTT_MAX_PIPES; pipe++)
		if (use_pipe(kms, pipe))
			return NULL;
	return "no monitor is connected";
}

struct gtt_kms *__gtt_kms_open(struct gtt_device *dev, const char **problem)
{
	gtt_set_up(!display.dev, "a process can open the display only once");
	display.dev = dev;
	*problem = take_display(&display);
	if (*problem) {
		if (display.fd >= 0)
			close(display.fd);
		return NULL;
	}
	owner = getpid();
	atexit(restore_at_exit);
	return &display;
}

struct gtt_kms *gtt_kms_open(struct gtt_device *dev)
{
	const char *problem;
	struct gtt_kms *kms = __gtt_kms_open(dev, &problem);

	gtt_require(kms, "%s", problem);
	return kms;
}

struct gtt_plane *gtt_kms_plane(struct gtt_kms *kms, enum gtt_plane_kind kind)
{
	for_each_plane(kms, plane)
		if (plane->kind == kind)
			return plane;
	gtt_broken("pipe %c lacks a primary, a sprite or a cursor plane", 'A' + kms->pipe);
}

static void set(struct gtt_kms *kms, drmModeAtomicReq *request, uint32_t object, const char *name,
		uint64_t value)
{
	uint32_t property = gtt_property(&kms->properties, object, name)->id;

	gtt_set_up(drmModeAtomicAddProperty(request, object, property, value) >= 0,
		   "out of memory");
}

static void set_plane(const struct gtt_plane *plane, drmModeAtomicReq *request)
{
	struct gtt_kms *kms = plane->kms;
	uint64_t corner = (plane - kms->planes) * CASCADE_PIXELS;

	set(kms, request, plane->id, "FB_ID", plane->fb ? plane->fb->id : 0);
	set(kms, request, plane->id, "CRTC_ID", plane->fb ? kms->crtc : 0);
	set(kms, request, plane->id, "CRTC_X", corner);
	set(kms, request, plane->id, "CRTC_Y", corner);
	set(kms, request, plane->id, "CRTC_W", plane->width);
	set(kms, request, plane->id, "CRTC_H", plane->height);

	/* The source is in 16.16 fixed point. */
	set(kms, request, plane->id, "SRC_X", (uint64_t)plane->pan_x << 16);
	set(kms, request, plane->id, "SRC_Y", (uint64_t)plane->pan_y << 16);
	set(kms, request, plane->id, "SRC_W", (uint64_t)plane->width << 16);
	set(kms, request, plane->id, "SRC_H", (uint64_t)plane->height << 16);
}

static drmModeAtomicReq *mode_set_request(struct gtt_kms *kms)
{
	drmModeAtomicReq *request = gtt_properties_all_off(&kms->properties);
	uint32_t blob;

	gtt_set_up(!drmModeCreatePropertyBlob(kms->fd, &kms->mode, sizeof(kms->mode), &blob),
		   "cannot make a blob of the mode: %s", strerror(errno));
	set(kms, request, kms->crtc, "MODE_ID", blob);
	set(kms, request, kms->connector, "CRTC_ID", kms->crtc);
	return request;
}

/*
 * A flip names only its own plane, @flipped. With one that stays off, the kernel would go on
 * refusing the next flip for a moment after it has sent the event.
 */
static void commit(struct gtt_kms *kms, const struct gtt_plane *flipped, uint32_t flags)
{
	drmModeAtomicReq *request = kms->mode_is_set ? drmModeAtomicAlloc() : mode_set_request(kms);

	set(kms, request, kms->crtc, "ACTIVE", !kms->asleep);
	for_each_plane(kms, plane)
		if (!flipped || plane == flipped)
			set_plane(plane, request);
	gtt_assert_errno(drmModeAtomicCommit(kms->fd, request, flags, NULL), 0,
			 "an atomic commit of pipe %c in mode %s", 'A' + kms->pipe, kms->mode.name);
	drmModeAtomicFree(request);
	kms->mode_is_set = true;
}

void gtt_kms_commit(struct gtt_kms *kms)
{
	commit(kms, NULL, DRM_MODE_ATOMIC_ALLOW_MODESET);
}

void gtt_plane_show(struct gtt_plane *plane, struct gtt_fb *fb)
{
	plane->fb = fb;
	gtt_kms_commit(plane->kms);
}

void gtt_plane_queue(struct gtt_plane *plane, struct gtt_fb *fb)
{
	plane->fb = fb;
	commit(plane->kms, plane, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
}

void gtt_plane_queue_async(struct gtt_plane *plane, struct gtt_fb *fb)
{
	plane->fb = fb;
	gtt_assert_errno(drmModePageFlip(plane->kms->fd, plane->kms->crtc, fb->id,
					 DRM_MODE_PAGE_FLIP_ASYNC | DRM_MODE_PAGE_FLIP_EVENT, NULL),
			 0, "an asynchronous flip of %s", plane->name);
}

void gtt_kms_wait_flip(struct gtt_kms *kms)
{
	struct pollfd readable = { .fd = kms->fd, .events = POLLIN };
	drmEventContext no_handlers = { .version = DRM_EVENT_CONTEXT_VERSION };

	gtt_assert(poll(&readable, 1, FLIP_TIMEOUT_MS) == 1 &&
			   !drmHandleEvent(kms->fd, &no_handlers),
		   "a flip of pipe %c did not complete in %d ms", 'A' + kms->pipe, FLIP_TIMEOUT_MS);
}

void gtt_kms_wait_vblank(struct gtt_kms *kms)
{
	uint32_t type = DRM_VBLANK_RELATIVE | kms->pipe << DRM_VBLANK_HIGH_CRTC_SHIFT;
	uint32_t frame = gtt_frame_count(kms);

	/* The kernel counts a vblank only at its interrupt, so it may report one that is past. */
	do {
		drmVBlank wait = { .request = { .type = type, .sequence = 1 } };

		gtt_set_up(!drmWaitVBlank(kms->fd, &wait), "no vblank on pipe %c: %s",
			   'A' + kms->pipe, strerror(errno));
	} while (gtt_frame_count(kms) == frame);
}
