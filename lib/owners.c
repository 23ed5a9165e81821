// SPDX-License-Identifier: MIT
/* Finding the driver's own objects. */
#include <stdlib.h>
#include <string.h>

#include "lib/check.h"
#include "lib/commands.h"
#include "lib/fb_listing.h"
#include "lib/global.h"
#include "lib/image.h"
#include "lib/owners.h"
#include "lib/probe.h"
#include "lib/registers.h"
#include "lib/ring.h"

#define PAGE_OF(address) ((address) & ~(GTT_PAGE - 1))

#define CXT_SIZE_GEN6	  0x21a0
#define CXT_SIZE_GEN7	  0x21a8
#define CXT_SIZE_UNIT	  64
#define HSW_CONTEXT_PAGES 17

#define MI_RESTORE_INHIBIT (1u << 0)

/* More than the commands of Broadwell's workaround batch take. */
#define WORKAROUND_DWORDS 64

const char *gtt_owner_kind_name(enum gtt_owner_kind kind)
{
	static const char *const names[] = {
		"ring",		  "status page",     "context",
		"timeline",	  "workaround page", "workaround batch",
		"page directory", "framebuffer",     "buffer of counters",
	};

	return names[kind];
}

char *gtt_owner_text(const struct gtt_owner *owner, char text[GTT_OWNER_TEXT_MAX])
{
	snprintf(text, GTT_OWNER_TEXT_MAX, "the %s%s%s at 0x%08" PRIx64,
		 gtt_owner_kind_name(owner->kind), owner->engine ? " of " : "",
		 owner->engine ? owner->engine->name : "", owner->address);
	return text;
}

bool gtt_idle_if_alone(const struct gtt_device *dev)
{
	bool alone = gtt_is_alone(dev);

	if (alone)
		gtt_drop_caches(dev, GTT_DROP_RETIRE | GTT_DROP_IDLE);
	gtt_settle(dev);
	return alone;
}

const struct gtt_owner *gtt_owner_of(const struct gtt_owners *owners, enum gtt_owner_kind kind,
				     const struct gtt_engine *engine)
{
	for_each_owner(owners, owner)
		if (owner->kind == kind && owner->engine == engine && owner->permanent)
			return owner;
	return NULL;
}

const struct gtt_owner *gtt_owner_at(const struct gtt_owners *owners, enum gtt_table table,
				     uint64_t address)
{
	for_each_owner(owners, owner)
		if (owner->table == table && address - owner->address < owner->size)
			return owner;
	return NULL;
}

/* Old commands and stale entries name what has gone, so the first to claim an address keeps it. */
static void add(struct gtt_owners *owners, struct gtt_owner owner)
{
	for_each_owner(owners, old)
		if (old->table == owner.table && old->address < owner.address + owner.size &&
		    owner.address < old->address + old->size)
			return;
	owners->items = gtt_grow(owners->items, owners->count, sizeof(owner));
	owners->items[owners->count++] = owner;
}

static struct gtt_owner in_ggtt(enum gtt_owner_kind kind, const struct gtt_engine *engine,
				uint64_t address, uint64_t size, bool permanent)
{
	return (struct gtt_owner){ kind, engine, GTT_GLOBAL, PAGE_OF(address), size, permanent };
}

struct gtt_owner gtt_status_page_of(const struct gtt_engine *engine)
{
	return in_ggtt(GTT_OWNER_STATUS_PAGE, engine, gtt_register(engine->status_register),
		       GTT_PAGE, true);
}

struct gtt_owner gtt_ring_of(const struct gtt_engine *engine)
{
	return in_ggtt(GTT_OWNER_RING, engine, gtt_register(RING_START(engine->base)),
		       RING_CTL_BYTES(gtt_register(RING_CTL(engine->base))), true);
}

static struct gtt_owner workaround_page(uint64_t address)
{
	return in_ggtt(GTT_OWNER_WORKAROUND_PAGE, NULL, address, GTT_PAGE, true);
}

/* Before Haswell, a register gives the sizes of the parts of an image. */
static uint64_t gen6_image_bytes(const struct gtt_platform *platform)
{
	uint32_t parts, units;

	if (gtt_is_haswell(platform))
		return HSW_CONTEXT_PAGES * GTT_PAGE;
	if (platform->gen == 7) {
		parts = gtt_register(CXT_SIZE_GEN7);
		units = (parts >> 9 & 0x7f) + (parts & 0x3f);
	} else {
		parts = gtt_register(CXT_SIZE_GEN6);
		units = (parts >> 18 & 0x3f) + (parts >> 6 & 0x3f) + (parts & 0x3f);
	}
	return PAGE_OF(units * CXT_SIZE_UNIT + GTT_PAGE - 1);
}

static bool is_mapped(struct gtt_device *dev, enum gtt_table table, uint64_t address)
{
	return address < dev->size[table] &&
	       gtt_pte(dev, table, address) != gtt_scratch_pte(dev, table);
}

/* Nothing gives the size of Gen7's batch, but its neighbours are in the other table. */
static struct gtt_owner gen7_workaround_batch(struct gtt_device *dev, uint64_t address)
{
	struct gtt_owner batch = { GTT_OWNER_WORKAROUND_BATCH, dev->engines, GTT_PPGTT,
				   PAGE_OF(address),	       GTT_PAGE,     true };

	while (is_mapped(dev, GTT_PPGTT, batch.address + batch.size))
		batch.size += GTT_PAGE;
	return batch;
}

static bool is_set_context(const uint32_t *command)
{
	return command[0] == MI_SET_CONTEXT && command[1] & MI_SET_CONTEXT_GGTT;
}

/*
 * The driver never restores its own context, and on Gen7 it starts one batch in it. Every render
 * flush writes to the workaround page, but for those that write to the status page.
 */
static void add_named_by_commands(struct gtt_device *dev, struct gtt_owners *owners,
				  const uint32_t *dwords, size_t count)
{
	const struct gtt_engine *render = dev->engines;
	const uint64_t image_bytes = gen6_image_bytes(dev->platform);
	const uint32_t *next_start = NULL;

	for (size_t i = count - 2; i--;) {
		const uint32_t *command = &dwords[i];

		if ((command[0] & ~(MI_BATCH_PPGTT | MI_BATCH_NON_SECURE_HSW)) ==
		    MI_BATCH_BUFFER_START)
			next_start = command;

		if (command[0] >> 8 == PIPE_CONTROL >> 8 && command[1] & PIPE_CONTROL_WRITE &&
		    !gtt_owner_of(owners, GTT_OWNER_WORKAROUND_PAGE, NULL))
			add(owners, workaround_page(command[2]));

		if (!is_set_context(command))
			continue;
		if (command[1] & MI_RESTORE_INHIBIT) {
			if (!gtt_owner_of(owners, GTT_OWNER_CONTEXT, render))
				add(owners, in_ggtt(GTT_OWNER_CONTEXT, render, command[1],
						    image_bytes, true));
			if (next_start && next_start[0] & MI_BATCH_PPGTT &&
			    !gtt_owner_of(owners, GTT_OWNER_WORKAROUND_BATCH, render))
				add(owners, gen7_workaround_batch(dev, next_start[1]));
		}
		next_start = NULL;
	}

	/* Clients' images, as far as they still seem to be there. */
	for (size_t i = count - 1; i--;)
		if (is_set_context(&dwords[i]) && is_mapped(dev, GTT_GLOBAL, dwords[i + 1]))
			add(owners,
			    in_ggtt(GTT_OWNER_CONTEXT, render, dwords[i + 1], image_bytes, false));
}

/*
 * The driver does not clear a new ring, so until that wraps, what lies past the tail may be an
 * earlier driver's commands. It has not wrapped if it starts with request number 1. A request ends
 * with its number and an interrupt.
 */
static bool has_wrapped(const uint32_t *ring, size_t tail)
{
	for (size_t i = 0; i < tail; i += gtt_command_dwords(ring[i]))
		if (i && ring[i] == MI_USER_INTERRUPT)
			return ring[i - 1] != 1;
	return true;
}

static void add_gen6_objects(struct gtt_device *dev, struct gtt_owners *owners)
{
	struct gtt_owner ring = gtt_ring_of(dev->engines);
	size_t tail = gtt_ring_tail(dev->engines) / sizeof(uint32_t);
	size_t count = ring.size / sizeof(uint32_t);
	uint32_t *dwords = gtt_calloc(count, sizeof(*dwords));

	for_each_engine(dev, engine)
		add(owners, gtt_ring_of(engine));
	if (dev->ppgtt_type == GTT_PPGTT_ALIASING)
		add(owners, in_ggtt(GTT_OWNER_DIRECTORY, NULL, gtt_roots(dev)->pp_dir_base,
				    GTT_GEN6_PD_SPAN, true));
	if (gtt_ring_history(dev, ring.address, ring.size, tail * sizeof(*dwords), dwords, count)) {
		size_t stale = has_wrapped(dwords + count - tail, tail) ? 0 : count - tail;

		add_named_by_commands(dev, owners, dwords + stale, count - stale);
	}
	free(dwords);
}

static struct gtt_context_objects objects_of(struct gtt_device *dev, const struct gtt_image *image)
{
	const bool permanent = image->permanent;
	const struct gtt_engine *engine = image->engine;
	uint64_t timeline = permanent ? 0 : gtt_image_timeline(dev, image);

	return (struct gtt_context_objects){
		in_ggtt(GTT_OWNER_CONTEXT, engine, image->address, image->size, permanent),
		in_ggtt(GTT_OWNER_RING, engine, image->ring, image->ring_size, permanent),
		in_ggtt(GTT_OWNER_TIMELINE, engine, timeline, timeline ? GTT_PAGE : 0, false),
	};
}

/* Broadwell's batch saves a register in the workaround page. */
static void add_gen8_workarounds(struct gtt_device *dev, struct gtt_owners *owners,
				 const struct gtt_image *render)
{
	uint64_t batch = render->workaround_batch, last_page = dev->size[GTT_GLOBAL] - GTT_PAGE;
	uint32_t dwords[WORKAROUND_DWORDS];

	if (!batch)
		return;
	add(owners, in_ggtt(GTT_OWNER_WORKAROUND_BATCH, render->engine, batch, GTT_PAGE, true));

	/* Nothing on Cherryview names the page, but it is the first thing to be pinned high. */
	if (dev->platform->id == GTT_CHV) {
		if (is_mapped(dev, GTT_GLOBAL, last_page))
			add(owners, workaround_page(last_page));
		return;
	}
	if (!gtt_global_read(dev, batch, dwords, sizeof(dwords)))
		return;
	for (size_t i = 0; i + 2 < WORKAROUND_DWORDS; i++) {
		if (dwords[i] == (MI_STORE_REGISTER_MEM | MI_USE_GGTT | DWORDS(4))) {
			add(owners, workaround_page(dwords[i + 2]));
			return;
		}
	}
}

static void add_gen8_context(struct gtt_device *dev, struct gtt_owners *owners,
			     const struct gtt_image *image)
{
	struct gtt_context_objects objects;

	if (gtt_owner_at(owners, GTT_GLOBAL, image->address))
		return;
	objects = objects_of(dev, image);
	add(owners, objects.image);
	add(owners, objects.ring);
	if (objects.timeline.size)
		add(owners, objects.timeline);
	if (image->permanent && image->engine->class == GTT_RCS)
		add_gen8_workarounds(dev, owners, image);
}

/* The driver's come first: a stale entry just above one can look like an image that overlaps it. */
static void add_gen8_objects(struct gtt_device *dev, struct gtt_owners *owners)
{
	size_t count;
	struct gtt_image *images = gtt_images_find(dev, &count);

	for (size_t i = 0; i < count; i++)
		if (images[i].permanent)
			add_gen8_context(dev, owners, &images[i]);
	for (size_t i = 0; i < count; i++) {
		uint64_t bytes = images[i].size + images[i].ring_size;

		if (images[i].permanent)
			continue;
		if (!gtt_image_may_migrate(&images[i]))
			add_gen8_context(dev, owners, &images[i]);
		else if (bytes > owners->unplaced_bytes)
			owners->unplaced_bytes = bytes;
	}
	free(images);
}

static void add_framebuffers(struct gtt_device *dev, struct gtt_owners *owners)
{
	char *text = gtt_debugfs_read(dev, "i915_gem_framebuffer");
	struct gtt_listing listing;

	for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
		if (!gtt_listing_parse(line, "(pinned x ", &listing))
			continue;
		for (const struct gtt_view *view = listing.views;
		     view < listing.views + listing.view_count; view++)
			if (is_mapped(dev, GTT_GLOBAL, view->address))
				add(owners, in_ggtt(GTT_OWNER_FRAMEBUFFER, NULL, view->address,
						    view->size, listing.pinned_views));
	}
	free(text);
}

struct gtt_owners gtt_owners_find(struct gtt_device *dev)
{
	struct gtt_owners owners = { 0 };

	gtt_exec_touch(dev, dev->engines, NULL);
	gtt_idle_if_alone(dev);

	for_each_engine(dev, engine)
		add(&owners, gtt_status_page_of(engine));
	add_framebuffers(dev, &owners);
	if (dev->platform->gen < 8)
		add_gen6_objects(dev, &owners);
	else
		add_gen8_objects(dev, &owners);
	return owners;
}

void gtt_mention_unplaced(const struct gtt_owners *owners)
{
	if (owners->unplaced_bytes)
		gtt_not_checked("the driver's context for moving memory, which stale entries hide");
}

struct gtt_context_objects gtt_running_context(struct gtt_device *dev,
					       const struct gtt_engine *engine)
{
	struct gtt_context_objects objects;
	struct gtt_image image;
	uint64_t address;

	if (dev->platform->gen < 8)
		return (struct gtt_context_objects){
			in_ggtt(GTT_OWNER_CONTEXT, engine, gtt_register(RING_CCID(engine->base)),
				gen6_image_bytes(dev->platform), false),
			gtt_ring_of(engine),
			gtt_status_page_of(engine),
		};

	address = gtt_running_image(dev, engine);
	gtt_assert(gtt_image_read(dev, address, &image),
		   "%s is running the context at 0x%08" PRIx64 ", but the GGTT maps no image there",
		   engine->name, address);
	objects = objects_of(dev, &image);
	gtt_assert(objects.timeline.size,
		   "%s is running from the ring at 0x%08" PRIx64
		   ", but the GGTT maps no request there",
		   engine->name, objects.ring.address);
	return objects;
}
