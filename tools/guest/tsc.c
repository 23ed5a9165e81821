// SPDX-License-Identifier: MIT
/*
 * Times the host's TSC. Left to itself, a guest does that against emulated timers, and when the
 * host stalls it midway, its clock comes out tens of times too fast.
 */
#include "tools/guest/qemu.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <time.h>
#include <x86intrin.h>

#define TRIES	    16
#define INTERVAL_US 5000

struct instant {
	uint64_t ticks;
	uint64_t ns;
};

/* Reads both clocks at once: of several tries, the one that took least was not interrupted. */
static struct instant now(void)
{
	uint64_t shortest = UINT64_MAX;
	struct instant best = { 0 };

	for (int i = 0; i < TRIES; i++) {
		uint64_t before = __rdtsc();
		struct timespec time;
		uint64_t taken;

		clock_gettime(CLOCK_MONOTONIC_RAW, &time);
		taken = __rdtsc() - before;
		if (taken < shortest) {
			shortest = taken;
			best.ticks = before + taken / 2;
			best.ns = time.tv_sec * UINT64_C(1000000000) + time.tv_nsec;
		}
	}
	return best;
}

static double measure_mhz(void)
{
	struct instant start = now(), end;

	g_usleep(INTERVAL_US);
	end = now();
	return 1e3 * (double)(end.ticks - start.ticks) / (double)(end.ns - start.ns);
}

/* Rounded, and measured only once, since it is part of a snapshot's key. */
unsigned long tsc_khz(void)
{
	static gsize khz;

	if (g_once_init_enter(&khz))
		g_once_init_leave(&khz, 1000 * (gsize)lround(measure_mhz()));
	return khz;
}
