/* SPDX-License-Identifier: MIT */
/* The KMS properties that tests change, with the values that they had, to be put back. */
#pragma once

#include <xf86drmMode.h>

#include "lib/util.h"

struct gtt_property {
	uint32_t object, id;
	const char *name;
	uint64_t saved;
};

struct gtt_properties {
	int fd;
	struct gtt_property *items;
	size_t count;
};

/* Add those of one connector, CRTC or plane. @type is its DRM_MODE_OBJECT_*. */
void gtt_properties_save(struct gtt_properties *properties, uint32_t object, uint32_t type);

/* The property of @object called @name, which must be one that is saved. */
const struct gtt_property *gtt_property(const struct gtt_properties *properties, uint32_t object,
					const char *name);

/* A new request that turns every CRTC and plane off. Later additions to it take precedence. */
drmModeAtomicReq *gtt_properties_all_off(const struct gtt_properties *properties);

/* Commit the saved values. If that fails, as when a framebuffer has gone, turn everything off. */
void gtt_properties_restore(const struct gtt_properties *properties);
