/* SPDX-License-Identifier: MIT */
/*
 * What the driver itself keeps in the tables. No interface lists it, so it is found as the GPU
 * finds it: from registers, the commands in rings, and context images. Needs the probe.
 */
#pragma once

#include "lib/device.h"

enum gtt_owner_kind {
	GTT_OWNER_RING,
	GTT_OWNER_STATUS_PAGE,
	GTT_OWNER_CONTEXT,
	GTT_OWNER_TIMELINE,	    /* Gen8: the status page of one context */
	GTT_OWNER_WORKAROUND_PAGE,  /* takes the writes that a flush must make somewhere */
	GTT_OWNER_WORKAROUND_BATCH, /* Gen7/8: runs when the render engine changes context */
	GTT_OWNER_DIRECTORY,	    /* Gen6/7: the GGTT addresses whose entries are the PDEs */
	GTT_OWNER_FRAMEBUFFER,
	GTT_OWNER_COUNTERS, /* the buffer of an i915-perf stream, which no search looks for */
};

struct gtt_owner {
	enum gtt_owner_kind kind;
	const struct gtt_engine *engine; /* NULL if it belongs to none */
	enum gtt_table table;
	uint64_t address;
	uint64_t size;
	/* Pinned even while the GPU is idle. Of a context, that makes it one of the driver's. */
	bool permanent;
};

/* No two items overlap. Free them. */
struct gtt_owners {
	struct gtt_owner *items;
	size_t count;
	/* What is pinned for good, but is no item because stale entries hide its address. */
	uint64_t unplaced_bytes;
};

#define for_each_owner(owners, owner)                           \
	for (const struct gtt_owner *(owner) = (owners)->items; \
	     (owner) < (owners)->items + (owners)->count; (owner)++)

/* A context's objects. Gen6/7 contexts share the engine's ring and status page. */
struct gtt_context_objects {
	struct gtt_owner image, ring, timeline;
};

#define GTT_OWNER_TEXT_MAX 96

/* "ring", "status page" and so on. */
const char *gtt_owner_kind_name(enum gtt_owner_kind kind);

/* The owner in words, as "the ring of rcs0 at 0x7fff9000". Returns @text. */
char *gtt_owner_text(const struct gtt_owner *owner, char text[GTT_OWNER_TEXT_MAX]);

/*
 * If no other client has the GPU open, wait until the engines are parked, which unpins every
 * client's contexts, and return true. Forcewake must not be held.
 */
bool gtt_idle_if_alone(const struct gtt_device *dev);

/*
 * Everything that can be found. This runs an empty batch, which on Gen7 must be among the device's
 * first. Beside a busy client, what only the ring's latest commands name may be missed.
 */
struct gtt_owners gtt_owners_find(struct gtt_device *dev);

/* For a test that checks every permanent owner: say so if some could not be placed. */
void gtt_mention_unplaced(const struct gtt_owners *owners);

/* The first permanent owner of a kind that belongs to @engine, which may be NULL; or NULL. */
const struct gtt_owner *gtt_owner_of(const struct gtt_owners *owners, enum gtt_owner_kind kind,
				     const struct gtt_engine *engine);

/* The owner of an address, or NULL. */
const struct gtt_owner *gtt_owner_at(const struct gtt_owners *owners, enum gtt_table table,
				     uint64_t address);

/* What an engine's registers name. On Gen8 the ring is that of whichever context ran last. */
struct gtt_owner gtt_status_page_of(const struct gtt_engine *engine);
struct gtt_owner gtt_ring_of(const struct gtt_engine *engine);

/* The objects of the context that is running, which a spinner must keep so. Gen6/7: render only. */
struct gtt_context_objects gtt_running_context(struct gtt_device *dev,
					       const struct gtt_engine *engine);
