/* SPDX-License-Identifier: MIT */
/* Times access patterns on the GPU, as unrolled runs of loads by the render command streamer. */
#pragma once

#include "benchmarks/common/stopwatch.h"
#include "lib/measure/shape.h"

struct load_timer {
	struct gtt_timer timer; /* its modes are those of @bench */
	struct bench *bench;
	struct gtt_batch *batch;
	struct stopwatch watch;
	bool searching;
	unsigned int runs; /* while searching */

	/* What the patterns' offsets are in: one object, which grows as they need... */
	struct gtt_bo *arena;
	/* ...or the PPGTT itself, where the caller has placed these. */
	struct gtt_bo **islands;
	size_t island_count;
};

/* A new object for loads to read. */
struct gtt_bo *load_target_create(struct bench *bench, uint64_t size);

/* Set @islands and @island_count afterwards, or leave them to have an arena. */
struct load_timer *load_timer_create(struct bench *bench);
void load_timer_destroy(struct load_timer *loads);

/* gtt_tlb_find_shape(), with a progress bar. */
bool load_timer_find_shape(struct load_timer *loads, unsigned int first_mode, unsigned int modes,
			   struct gtt_tlb_shape *shape);

/*
 * Samples @count contrasts, interleaved, until each excess is known to a small share of itself or
 * of @scale_ns, whichever is more, or until patience runs out.
 */
void load_timer_sample(struct load_timer *loads, const char *task, struct gtt_contrast *contrasts,
		       size_t count, double scale_ns);
