/* SPDX-License-Identifier: MIT */
/* The calls that races.c sets against each other. */
#pragma once

#include "lib/gtt.h"

extern const struct gtt_actor execbuffer, late_binding, next_door, mapping, page_fault, pwriter;
extern const struct gtt_actor unbinding, retiling, theft, shrinker, closing, leaving, twin;
extern const struct gtt_actor mmap_offset, doomed_offset, userptr_execbuffer, invalidation;
extern const struct gtt_actor table_filling, table_walk, tiling_attempt, framing;
extern const struct gtt_actor retirement, renewal, swapping;
extern const struct gtt_actor object_naming, space_naming, space_renaming, guessing;

/* The first actor is paused, and the others are its rivals. Each round has a new object. */
#define race(dev, first, ...) \
	run_race(dev, (struct gtt_race){ .paused = (first), .rivals = { __VA_ARGS__ } })
void run_race(struct gtt_device *dev, struct gtt_race race);
