// SPDX-License-Identifier: MIT
/* How registers are accessed, what a reset or sleep loses, and what firmware leaves. */
#include <string.h>

#include "sim/model/gpu.h"
#include "tests/unit/sim/cases.h"

#define A_SECOND_NS 1000000000

#define RUNTIME_SUSPEND 6 /* in the PCI command register: bus mastering stays on */
#define SYSTEM_SUSPEND	2

static void sleep_and_wake(struct rig *rig, u16 command)
{
	gpu_config_write(rig->gpu, 0x04, 2, command);
	gpu_config_write(rig->gpu, 0xd4, 2, 3);
	rig_wait(rig, A_SECOND_NS); /* or the message would be dropped as a repeat */
	assert_int_equal(rig_read(rig, 0x4090), ~0u);
	assert_logged(rig, "D3hot");
	gpu_config_write(rig->gpu, 0xd4, 2, 0);
}

static void assume(struct rig *rig, const char *text)
{
	char error[256];

	assert_true(assumptions_parse(&rig->gpu->host.assume, text, error, sizeof(error)));
}

static u32 batch_pte(struct rig *rig)
{
	return *(u32 *)rig_pte(rig, SPACE_GGTT, RIG_BATCH);
}

RIG_TEST(ggtt_takes_no_write_in_d3hot, ON_ALL)
{
	u32 before = batch_pte(rig);

	gpu_config_write(rig->gpu, 0x04, 2, RUNTIME_SUSPEND);
	gpu_config_write(rig->gpu, 0xd4, 2, 3);
	*(u32 *)rig_pte(rig, SPACE_GGTT, RIG_BATCH) = ~before;
	gpu_config_write(rig->gpu, 0xd4, 2, 0);
	assert_int_equal(batch_pte(rig), before);
	assert_logged(rig, "in D3hot are lost, the first for 0x100000");
}

RIG_TEST(system_suspend_needs_a_flushed_ggtt, ON_ALL)
{
	rig_map_new(rig, SPACE_GGTT, RIG_FREE);
	gpu_bar_read(rig->gpu, RIG_APERTURE + RIG_FREE, 4);
	rig_map_new(rig, SPACE_GGTT, RIG_FREE);
	sleep_and_wake(rig, RUNTIME_SUSPEND);

	gpu_config_write(rig->gpu, 0x04, 2, SYSTEM_SUSPEND);
	gpu_config_write(rig->gpu, 0xd4, 2, 3);
	assert_logged(rig, "would reach an old page at 0x400000");
}

RIG_TEST(reset_and_suspend_lose_what_they_should, ON_ALL)
{
	rig_write(rig, 0x4090, 0x58);
	rig_write(rig, 0x100000, 1);
	sleep_and_wake(rig, RUNTIME_SUSPEND);
	assert_int_equal(rig_read(rig, 0x100000), 0);
	assert_int_equal(rig_read(rig, 0x4090), 0x58);

	rig_write(rig, 0x100000, 1);
	rig_write(rig, 0x2094, ~0u);
	rig_write(rig, 0x22094, ~0u);
	rig_write(rig, 0x941c, BIT(3));
	assert_int_equal(rig_read(rig, 0x2094), ~0u);
	assert_int_equal(rig_read(rig, 0x22094), 0);
	assert_int_equal(rig_read(rig, 0x220a8), ~0u);
	rig_write(rig, 0x941c, 1);
	assert_int_equal(rig_read(rig, 0x2094), 0);
	assert_int_equal(rig_read(rig, 0x4090), 0);
	assert_int_equal(rig_read(rig, 0x100000), 1);

	sleep_and_wake(rig, SYSTEM_SUSPEND);
	assert_int_equal(rig_read(rig, 0x100000), 0);
	assert_int_equal(batch_pte(rig), 0);
}

RIG_TEST(each_loss_can_be_switched_off, ON_ALL)
{
	assume(rig, "reset_loses_gam=0, d3hot_loses_fences = 0,freeze_cuts_power=0,");
	rig_write(rig, 0x4090, 0x58);
	rig_write(rig, 0x100000, 1);
	rig_write(rig, 0x941c, 1);
	sleep_and_wake(rig, SYSTEM_SUSPEND);
	assert_int_equal(rig_read(rig, 0x4090), 0x58);
	assert_int_equal(rig_read(rig, 0x100000), 1);

	assume(rig, "freeze_cuts_power=1,sleep_loses_ggtt=0");
	sleep_and_wake(rig, SYSTEM_SUSPEND);
	assert_int_equal(rig_read(rig, 0x4090), 0);
	assert_int_not_equal(batch_pte(rig), 0);
}

TEST(bad_assumptions_are_named)
{
	static const char *const cases[][2] = {
		{ "reset_loses_gam", "'reset_loses_gam' is not KEY=VALUE" },
		{ "reset_loses_gam=2", "from 0 to 1, not '2'" },
		{ "reset_loses_gam=-1", "not '-1'" },
		{ "sleep_loses_ggtt=0,gam=1", "unknown key 'gam'; the keys are reset_loses_gam, " },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct assumptions assumptions = default_assumptions;
		char error[256];

		assert_false(assumptions_parse(&assumptions, cases[i][0], error, sizeof(error)));
		assert_non_null(strstr(error, cases[i][1]));
	}
}

RIG_TEST(a_reset_keeps_the_tlbs, ON_GEN6_7)
{
	u32 *old = rig_map_new(rig, SPACE_PPGTT, RIG_FREE), *new;

	emit_store(rig, SPACE_PPGTT, RIG_FREE, 1);
	rig_run_ring(rig, RCS);
	new = rig_map_new(rig, SPACE_PPGTT, RIG_FREE);

	/* Not rig_start(), which would flush. */
	rig_write(rig, 0x941c, BIT(1));
	rig_start_engine(rig, RCS);
	emit_store(rig, SPACE_PPGTT, RIG_FREE, 2);
	rig_run_ring(rig, RCS);
	assert_int_equal(*old, 2);
	assert_int_equal(*new, 0);
}

RIG_TEST(only_instpm_moves_the_status_page, ON_GEN6_7)
{
	u32 *old = rig_object(rig, RIG_STATUS(RCS)), *new;

	EMIT(rig, MI(0x21, 3), 0x100, 1);
	rig_run_ring(rig, RCS);
	new = rig_map_new(rig, SPACE_GGTT, RIG_STATUS(RCS));
	rig_post(rig, 0x101008, 1);

	emit_invalidate(rig, RCS);
	EMIT(rig, MI(0x21, 3), 0x100, 2);
	rig_run_ring(rig, RCS);
	assert_int_equal(old[0x40], 2);

	rig_write(rig, 0x20c0, 0x02200220);
	EMIT(rig, MI(0x21, 3), 0x100, 3);
	rig_run_ring(rig, RCS);
	assert_int_equal(old[0x40], 2);
	assert_int_equal(new[0x40], 3);
}

RIG_TEST(render_hides_its_dclv, BIT(SANDYBRIDGE))
{
	assert_int_not_equal(rig_read(rig, 0x2220), ~0u);
	assert_logged(rig, "write-only");
	assert_int_equal(rig_read(rig, 0x22220), ~0u);
	assert_int_equal(rig_read(rig, 0x2518), RIG_DIRECTORY);
	assert_int_equal(rig_read(rig, 0x22228), RIG_DIRECTORY);
}

RIG_TEST(walks_must_snoop_without_an_llc, BIT(VALLEYVIEW))
{
	rig_map_new(rig, SPACE_PPGTT, RIG_FREE);
	rig_write(rig, 0x4090, 0);
	emit_store(rig, SPACE_PPGTT, RIG_FREE, 1);
	rig_run_ring(rig, RCS);
	assert_logged(rig, "without snooping");
}

RIG_TEST(atoms_post_aperture_writes, ON_ATOM)
{
	u32 *page = rig_map_new(rig, SPACE_GGTT, RIG_FREE);

	gpu_bar_write(rig->gpu, RIG_APERTURE + RIG_FREE + 1, 2, 0xbeef);
	assert_int_equal(gpu_bar_read(rig->gpu, RIG_APERTURE + RIG_FREE, 4), 0xbeef00);
	assert_int_equal(*page, 0);
	rig_read(rig, 0x2034);
	assert_int_equal(*page, 0xbeef00);

	gpu_bar_write(rig->gpu, RIG_APERTURE + RIG_FREE, 4, 2);
	rig_wait(rig, rig_wait(rig, 0) - rig->now_ns);
	assert_int_equal(*page, 2);
}

RIG_TEST(a_stream_of_aperture_writes_is_not_held_back, ON_ATOM)
{
	u32 *page = rig_map_new(rig, SPACE_GGTT, RIG_FREE);

	for (u32 i = 0; i < 20; i++)
		gpu_bar_write(rig->gpu, RIG_APERTURE + RIG_FREE + 4 * i, 4, i + 1);
	assert_int_equal(page[0], 1);
	assert_int_equal(page[19], 20);

	rig_read(rig, 0x2034);
	gpu_bar_write(rig->gpu, RIG_APERTURE + RIG_FREE, 4, 7);
	assert_int_equal(page[0], 1);
}

RIG_TEST(fences_swizzle_and_change_in_halves, ON_ALL)
{
	u32 *page = rig_map_new(rig, SPACE_GGTT, RIG_FREE);

	/* One X tile, whose second row starts at byte 512. */
	rig_write(rig, 0x100004, RIG_FREE | 3);
	rig_write(rig, 0x100000, RIG_FREE | 1);
	page[512 / 4] = 1;
	page[(512 + 64) / 4] = 2;
	rig_read(rig, 0x100000);
	assert_int_equal(gpu_bar_read(rig->gpu, RIG_APERTURE + RIG_FREE + 512, 4), 1);
	rig_write(rig, 0x101000, 1);
	assert_int_equal(gpu_bar_read(rig->gpu, RIG_APERTURE + RIG_FREE + 512, 4), 2);

	gpu_bar_write(rig->gpu, RIG_BAR0 + 0x100000, 8,
		      (u64)(2 * RIG_FREE | 3) << 32 | 2 * RIG_FREE | 1);
	assert_logged(rig, "fence 0 changes while it is valid");
}
