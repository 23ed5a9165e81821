// SPDX-License-Identifier: MIT
/* Recognising and reading Gen8 context images. */
#include <stdlib.h>
#include <string.h>

#include "lib/check.h"
#include "lib/commands.h"
#include "lib/global.h"
#include "lib/image.h"
#include "lib/pins.h"
#include "lib/probe.h"
#include "lib/registers.h"
#include "lib/snapshot.h"

#define RENDER_IMAGE_BYTES (20 * GTT_PAGE)
#define OTHER_IMAGE_BYTES  (2 * GTT_PAGE)
#define CLIENT_RING_BYTES  (16 * GTT_KIB)
#define RED_ZONE	   0x5a5a5a5a5a5a5a5a /* fills one more page under DRM_I915_DEBUG_GEM */

#define RING_CONTEXT_CONTROL(base) ((base) + 0x244)
#define INDIRECT_CTX_LINES	   0x3fu

/* Room at the bottom of the GGTT for what is bound there and not pinned. */
#define LOW_SLACK (2 * GTT_MIB)

/* A request is shorter than this. */
#define REQUEST_DWORDS 256

/* An image's second page loads registers. These are the values; each follows its register. */
enum image_dword {
	CTX_CONTEXT_CONTROL = 0x03,
	CTX_RING_TAIL = 0x07,
	CTX_RING_START = 0x09,
	CTX_RING_CTL = 0x0b,
	CTX_INDIRECT_CTX = 0x1b, /* render only */
	CTX_PDP0_UDW = 0x31,	 /* PDP1 to PDP3 come before, four dwords apart */
	CTX_PDP0_LDW = 0x33,
	CTX_DWORDS,
};

static const struct gtt_engine *engine_loaded_by(const struct gtt_device *dev,
						 const uint32_t *dwords)
{
	for_each_engine(dev, engine)
		if (dwords[CTX_CONTEXT_CONTROL - 1] == RING_CONTEXT_CONTROL(engine->base) &&
		    dwords[CTX_RING_START - 1] == RING_START(engine->base))
			return engine;
	return NULL;
}

bool gtt_image_read(struct gtt_device *dev, uint64_t address, struct gtt_image *image)
{
	const struct gtt_engine *engine = NULL;
	uint32_t dwords[CTX_DWORDS];
	uint64_t after;

	if (address % GTT_PAGE == 0 && address < dev->size[GTT_GLOBAL] &&
	    gtt_global_read(dev, address + GTT_PAGE, dwords, sizeof(dwords)))
		engine = engine_loaded_by(dev, dwords);
	if (!engine)
		return false;

	*image = (struct gtt_image){
		.engine = engine,
		.address = address,
		.size = engine->class == GTT_RCS ? RENDER_IMAGE_BYTES : OTHER_IMAGE_BYTES,
		.ring = dwords[CTX_RING_START],
		.ring_size = RING_CTL_BYTES(dwords[CTX_RING_CTL]),
		.ring_tail = dwords[CTX_RING_TAIL],
	};
	if (gtt_global_read(dev, address + image->size, &after, sizeof(after)) && after == RED_ZONE)
		image->size += GTT_PAGE;
	if (engine->class == GTT_RCS && dwords[CTX_INDIRECT_CTX] & INDIRECT_CTX_LINES)
		image->workaround_batch = dwords[CTX_INDIRECT_CTX] & ~INDIRECT_CTX_LINES;
	for (size_t n = 0; n < GTT_GEN8_PDPS; n++)
		image->pdp[n] =
			(uint64_t)dwords[CTX_PDP0_UDW - 4 * n] << 32 | dwords[CTX_PDP0_LDW - 4 * n];
	return true;
}

/* A stale entry that leads to a page of one of the driver's images looks like a second one. */
static bool is_echo(const struct gtt_image *image, const struct gtt_image *above, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (above[i].permanent && image->ring - above[i].ring < above[i].ring_size)
			return true;
	return false;
}

/* Images are placed from the top, and the driver's own come first, one for each engine. */
static bool is_first_of_engine(const struct gtt_image *image, const struct gtt_image *above,
			       size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (above[i].engine == image->engine && above[i].permanent)
			return false;
	return true;
}

bool gtt_image_may_migrate(const struct gtt_image *image)
{
	return !image->permanent && image->ring_size > CLIENT_RING_BYTES;
}

/*
 * The driver makes its context for moving memory while others are being freed, so it can be
 * anywhere among stale entries. One of those may lead to the same image, or to an earlier driver's,
 * and nothing tells which is bound.
 */
static void mark_migration(struct gtt_image *images, size_t count)
{
	struct gtt_image *found = NULL;

	for (struct gtt_image *image = images; image < images + count; image++) {
		if (!gtt_image_may_migrate(image))
			continue;
		if (found)
			return;
		found = image;
	}
	if (found)
		found->permanent = true;
}

struct gtt_image *gtt_images_find(struct gtt_device *dev, size_t *count)
{
	struct gtt_snapshot *ggtt = gtt_snapshot_take(dev, GTT_GLOBAL);
	const uint64_t aperture = gtt_probe_info("aperture_bytes");
	const uint64_t low_end = gtt_pinned_bytes(dev) + LOW_SLACK;
	struct gtt_image *images = NULL, image;

	/* Images go to the top or the bottom. The aperture between has many stale entries. */
	*count = 0;
	for (size_t i = ggtt->page_count; i--;) {
		uint64_t address = ggtt->pages[i].address;

		if ((address >= low_end && address < aperture) ||
		    !gtt_image_read(dev, address, &image) || is_echo(&image, images, *count))
			continue;
		image.permanent = address >= aperture && is_first_of_engine(&image, images, *count);
		images = gtt_grow(images, *count, sizeof(image));
		images[(*count)++] = image;
	}
	gtt_snapshot_free(ggtt);
	mark_migration(images, *count);
	return images;
}

uint64_t gtt_image_timeline(struct gtt_device *dev, const struct gtt_image *image)
{
	uint32_t dwords[REQUEST_DWORDS];

	if (!gtt_ring_history(dev, image->ring, image->ring_size, image->ring_tail, dwords,
			      REQUEST_DWORDS))
		return 0;
	for (size_t i = REQUEST_DWORDS - 1; i--;)
		if (dwords[i] == (MI_STORE_DATA_IMM | MI_USE_GGTT | DWORDS(4)))
			return dwords[i + 1];
	return 0;
}

/* This is sure, but slow: the driver copies the whole image through the aperture. */
static uint64_t ask_for_capture(const struct gtt_device *dev, const struct gtt_engine *engine)
{
	char *capture = gtt_debugfs_read(dev, "i915_gpu_info"), *at;
	char heading[48];
	uint64_t address;

	snprintf(heading, sizeof(heading), "%s --- HW context = 0x00000000 ", engine->name);
	at = strstr(capture, heading);
	gtt_set_up(at, "i915_gpu_info shows no context on %s, which is busy", engine->name);
	address = strtoull(at + strlen(heading), NULL, 16);
	free(capture);
	return address;
}

/* No register has the address, but the image has what was loaded into the registers. */
uint64_t gtt_running_image(struct gtt_device *dev, const struct gtt_engine *engine)
{
	uint64_t ring = gtt_register(RING_START(engine->base)), address = 0;
	size_t count, matches = 0;
	struct gtt_image *images = gtt_images_find(dev, &count);

	for (const struct gtt_image *image = images; image < images + count; image++) {
		if (image->engine == engine && image->ring == ring &&
		    image->pdp[0] == gtt_roots(dev)->pdp[0]) {
			address = image->address;
			matches++;
		}
	}
	free(images);
	return matches == 1 ? address : ask_for_capture(dev, engine);
}

bool gtt_follow_image(struct gtt_device *dev, uint64_t address)
{
	struct gtt_image image;

	if (!gtt_image_read(dev, address, &image))
		return false;
	gtt_roots(dev);
	memcpy(dev->roots->pdp, image.pdp, sizeof(image.pdp));
	return true;
}
