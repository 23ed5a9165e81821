/* SPDX-License-Identifier: MIT */
/*
 * Races without luck. A call is made again and again, and the probe pauses it each time at another
 * of the places where the driver takes or drops a lock. Meanwhile other threads act. Invasive.
 */
#pragma once

#include "lib/util.h"

#define GTT_MAX_RIVALS 4

/* What one thread does. The other two steps are taken in peace, and may be NULL. */
struct gtt_actor {
	const char *name;
	void (*prepare)(void);
	void (*act)(void);
	void (*check)(void);
};

struct gtt_race {
	void (*begin)(void); /* each round, before the actors prepare; may be NULL */
	void (*end)(void);   /* after they have checked; may be NULL */
	const struct gtt_actor *paused;
	const struct gtt_actor *rivals[GTT_MAX_RIVALS];
};

/* Run a round for each place that the call, or a worker of the kernel's, comes to. Or skip. */
void gtt_race_run(const struct gtt_race *race);

/* The same for @count threads that each call @act with their number, and all pause at one place. */
#define GTT_MAX_CROWD 64
void gtt_race_crowd(size_t count, void (*begin)(void), void (*act)(size_t number),
		    void (*end)(void));
