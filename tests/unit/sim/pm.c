// SPDX-License-Identifier: MIT
/* RC6, the frequency, and the interrupts that follow the load. */
#include "sim/model/gpu.h"
#include "tests/unit/sim/cases.h"

#define ON_CORE (~ON_ATOM)

#define TICK_NS 1280

#define UP_EXPIRED BIT(2)
#define DOWN	   BIT(4)
#define UP	   BIT(5)

static u32 pm_bank(const struct rig *rig)
{
	return rig->platform->gen >= 8 ? 0x44320 : 0x44020;
}

static u32 take_events(struct rig *rig)
{
	u32 events = rig_read(rig, pm_bank(rig) + 8);

	rig_write(rig, pm_bank(rig) + 8, events);
	return events;
}

/* Intervals of 1000 and 2000 ticks, with thresholds of 90% and 50%. */
static void enable_rps(struct rig *rig, u32 wanted)
{
	rig_wait(rig, 1); /* which starts the clock */
	rig_write(rig, 0xa068, 1000);
	rig_write(rig, 0xa02c, 900);
	rig_write(rig, 0xa06c, 2000);
	rig_write(rig, 0xa030, 1000);
	rig_write(rig, 0xa168, ~wanted);
	rig_write(rig, pm_bank(rig) + 4, 0);
	rig_write(rig, 0xa024, BIT(7));
}

/* The engine gets work, and is stopped so that it keeps it. */
static void keep_busy(struct rig *rig)
{
	rig_write(rig, rig_base(BCS) + 0x9c, 0x01000100);
	EMIT(rig, 0, 0);
	rig_submit(rig, BCS);
}

RIG_TEST(the_load_decides_which_interrupt_comes, ON_ALL)
{
	enable_rps(rig, UP | DOWN);
	rig_wait(rig, 1999 * TICK_NS);
	assert_int_equal(take_events(rig), 0);
	rig_wait(rig, TICK_NS);
	assert_int_equal(take_events(rig), DOWN);

	keep_busy(rig);
	rig_wait(rig, 2000 * TICK_NS);
	assert_int_equal(take_events(rig), UP);
}

RIG_TEST(only_an_unmasked_event_wakes_the_model, ON_ALL)
{
	enable_rps(rig, 0);
	assert_int_equal(rig_wait(rig, 2000 * TICK_NS), NEVER);
	assert_int_equal(take_events(rig), 0);

	rig_write(rig, 0xa168, ~UP_EXPIRED);
	assert_int_equal(rig_wait(rig, 0), rig->now_ns + 1000 * TICK_NS);
	rig_wait(rig, 1000 * TICK_NS);
	assert_int_equal(take_events(rig), UP_EXPIRED);
}

RIG_TEST(rc6_counts_while_it_is_allowed_and_nothing_runs, ON_ALL)
{
	u32 counted = rig->platform->atom ? 100 * TICK_NS * 320 / 1000 : 100;

	rig_wait(rig, 100 * TICK_NS);
	rig_write(rig, 0xa090, BIT(18));
	rig_wait(rig, 100 * TICK_NS);
	assert_int_equal(rig_read(rig, 0x138108), counted);

	keep_busy(rig);
	rig_wait(rig, 100 * TICK_NS);
	assert_int_equal(rig_read(rig, 0x138108), counted);
	if (!rig->platform->atom)
		return;
	rig_write(rig, 0x138104, 0x80008000);
	assert_int_equal(rig_read(rig, 0x138118), counted >> 8);
}

RIG_TEST(the_mask_in_a_write_to_the_plain_forcewake_holds_nothing, BIT(SANDYBRIDGE))
{
	rig_wait(rig, TICK_NS);
	rig_write(rig, 0xa090, BIT(18));
	rig_write(rig, 0xa18c, BIT(16));
	rig_wait(rig, 100 * TICK_NS);
	assert_int_equal(rig_read(rig, 0x138108), 100);
}

RIG_TEST(work_takes_longer_at_a_lower_frequency, ON_CORE)
{
	bool hsw_layout = rig->platform->family == HASWELL || rig->platform->family == BROADWELL;

	assert_int_equal(gpu_stretch(rig->gpu, 1000), 1000);
	rig_write(rig, 0xa008, 11u << (hsw_layout ? 24 : 25));
	assert_int_equal(rig_read(rig, 0xa01c), 11 << (hsw_layout ? 7 : 8));
	assert_int_equal(gpu_stretch(rig->gpu, 1000), 2000);
}

RIG_TEST(pcode_keeps_the_table_of_ring_frequencies, ON_CORE)
{
	rig_write(rig, 0x138128, 0x1e1407);
	rig_write(rig, 0x138124, BIT(31) | 8);
	rig_write(rig, 0x138128, 7);
	rig_write(rig, 0x138124, BIT(31) | 9);
	assert_int_equal(rig_read(rig, 0x138128), 0x1e14);
}
