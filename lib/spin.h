/* SPDX-License-Identifier: MIT */
/*
 * A batch that runs until it is told to stop. Only for invasive tests: it holds up other clients,
 * and if the test is killed the driver has to reset the engine.
 */
#pragma once

#include "lib/batch.h"

/* Start one, keeping @bo busy too unless it is NULL, and wait until the engine is in it. */
struct gtt_batch *gtt_spin_start(struct gtt_device *dev, const struct gtt_engine *engine,
				 struct gtt_bo *bo);

/* The same in two steps. Commands that are emitted between them run on every lap. */
struct gtt_batch *gtt_spin_begin(struct gtt_device *dev, const struct gtt_engine *engine);
void gtt_spin_launch(struct gtt_batch *spin);

/* Wait until the engine has run a whole lap that it had not begun at this call. */
void gtt_spin_wait_lap(struct gtt_batch *spin);

/* Make whatever waits for @bo wait for the spinner too, and leave its domain as it is. */
void gtt_spin_hold_up(struct gtt_batch *spin, struct gtt_bo *bo);

/* Let it end. This only writes to memory, so a signal handler or a fork may call it. */
void gtt_spin_release(struct gtt_batch *spin);

/* Let it end, wait for it and free it. Fails if it hung. */
void gtt_spin_stop(struct gtt_batch *spin);

/* Only free it, after a reset has ended it. */
void gtt_spin_free(struct gtt_batch *spin);
