/* SPDX-License-Identifier: MIT */
/* The command streamer: fetches commands from the ring and from batches, and runs them. */
#pragma once

#include "sim/model/util.h"

struct engine;

/* Runs the engine for one bounded slice. Returns when it next needs to run, or NEVER. */
u64 streamer_run(struct engine *engine);
