// SPDX-License-Identifier: MIT
/* The SplitMix64 generator. */
#include "lib/random.h"

uint64_t gtt_random_next(struct gtt_random *random)
{
	uint64_t mixed = random->state += 0x9e3779b97f4a7c15;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
	return mixed ^ mixed >> 31;
}

uint64_t gtt_random_below(struct gtt_random *random, uint64_t limit)
{
	return gtt_random_next(random) % limit;
}

void gtt_random_shuffle(struct gtt_random *random, void *items, size_t count, size_t size)
{
	for (; count > 1; count--) {
		char *last = (char *)items + (count - 1) * size;
		char *other = (char *)items + gtt_random_below(random, count) * size;

		for (size_t i = 0; i < size; i++) {
			char byte = last[i];

			last[i] = other[i];
			other[i] = byte;
		}
	}
}
