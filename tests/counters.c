// SPDX-License-Identifier: MIT
/* What the driver pins for a stream of performance counters. */
#include <unistd.h>

#include "lib/gtt.h"

#define BUFFER_BYTES (16 * GTT_MIB) /* and its alignment */

/* The buffer to which the counters are written, as their registers name it. */
static struct gtt_owner find_buffer(const struct gtt_device *dev)
{
	bool is_gen8 = dev->platform->gen == 8;
	uint32_t buffer = gtt_register(is_gen8 ? GEN8_OABUFFER : GEN7_OABUFFER);

	gtt_assert((is_gen8 ? buffer : gtt_register(GEN7_OASTATUS2)) & OA_SELECT_GGTT,
		   "the counters are written through the PPGTT");
	gtt_assert(!(buffer & OABUFFER_ADDRESS_MASK & (BUFFER_BYTES - 1)),
		   "OABUFFER is 0x%08" PRIx32 ", which is not aligned to its size", buffer);
	return (struct gtt_owner){ .kind = GTT_OWNER_COUNTERS,
				   .table = GTT_GLOBAL,
				   .address = buffer & OABUFFER_ADDRESS_MASK,
				   .size = BUFFER_BYTES };
}

GTT_TEST(buffer, .claim = "pin-counters", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A stream's buffer is cached, in the GGTT alone, and pinned until it is closed.")
{
	struct gtt_holdings before;
	struct gtt_pin pin;
	int stream;

	gtt_roots(dev);
	before = gtt_holdings(dev);
	stream = gtt_counters_open(dev);
	pin = gtt_assert_pin(dev, find_buffer(dev));

	gtt_press_memory(dev);
	if (gtt_applies(dev->platform->gen < 8, "full eviction, which no Gen8 client can cause"))
		gtt_press_ggtt(dev);
	gtt_assert_unmoved(dev, &pin, "eviction pressure");

	close(stream);
	gtt_assert_no_leak(dev, &before);
}
