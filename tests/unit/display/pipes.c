// SPDX-License-Identifier: MIT
/* Pipes: counters, vblanks, double-buffered planes and the loss of power. */
#include "sim/display/sideband.h"
#include "tests/unit/display/rig.h"

#define FIRST  0x10000
#define SECOND 0x40000

#define HSW_PWR_WELL_DRIVER 0x45404
#define PUNIT_PWRGT_CTRL    0x60

#define LINE_NS (FRAME_NS / TOTAL_LINES)

static u32 frames(struct rig *rig)
{
	return rig_read(rig, rig->pipe->base + PIPE_FRMCOUNT);
}

static u32 scanline(struct rig *rig)
{
	return rig_read(rig, rig->pipe->base + PIPEDSL);
}

static u32 live_address(struct rig *rig)
{
	return rig_read(rig, rig->pipe->planes[PLANE_PRIMARY] + SURFLIVE);
}

/* Where each platform has the vblank of pipe A: IMR, IIR, IER and the bit in them. */
struct vblank_interrupt {
	u32 imr, iir, ier, bit;
};

static struct vblank_interrupt vblank_interrupt(const struct rig *rig)
{
	switch (rig->gpu->platform->family) {
	case SANDYBRIDGE:
		return (struct vblank_interrupt){ 0x44004, 0x44008, 0x4400c, BIT(7) };
	case IVYBRIDGE:
	case HASWELL:
		return (struct vblank_interrupt){ 0x44004, 0x44008, 0x4400c, BIT(0) };
	case BROADWELL:
		return (struct vblank_interrupt){ 0x44404, 0x44408, 0x4440c, BIT(0) };
	default:
		return (struct vblank_interrupt){ 0x1820a8, 0x1820a4, 0x1820a0, BIT(6) };
	}
}

/* The Atoms enable and acknowledge in PIPESTAT as well. */
static void acknowledge_vblank(struct rig *rig)
{
	if (rig->gpu->platform->atom)
		rig_write(rig, rig->pipe->base + PIPESTAT, BIT(18) | BIT(2));
	rig_write(rig, vblank_interrupt(rig).iir, vblank_interrupt(rig).bit);
}

static void enable_vblank(struct rig *rig)
{
	struct vblank_interrupt interrupt = vblank_interrupt(rig);

	rig_write(rig, interrupt.imr, ~interrupt.bit);
	rig_write(rig, interrupt.ier, interrupt.bit);
	acknowledge_vblank(rig);
}

static void check_counters(struct rig *rig)
{
	assert_int_equal(rig_wait(rig, FRAME_NS), NEVER);
	rig_start_pipe(rig);
	assert_true(rig_read(rig, rig->pipe->base + PIPECONF) & PIPECONF_STATE);
	assert_int_equal(scanline(rig), HEIGHT - 1);

	assert_int_equal(rig_wait(rig, 50 * LINE_NS), 2 * FRAME_NS);
	assert_int_equal(scanline(rig), (HEIGHT - 1 + 50) % TOTAL_LINES);
	assert_int_equal(frames(rig), 0);
	rig_wait(rig, 3 * FRAME_NS);
	assert_int_equal(frames(rig), 3);

	rig_write(rig, rig->pipe->base + PIPECONF, 0);
	assert_int_equal(rig_wait(rig, FRAME_NS), NEVER);
	assert_int_equal(rig_read(rig, rig->pipe->base + PIPECONF), 0);
	assert_int_equal(frames(rig), 3);
}

static void counters_follow_the_mode(void **state)
{
	on_every_platform(check_counters);
}

static void check_double_buffering(struct rig *rig)
{
	rig_flip(rig, FIRST, 0);
	rig_start_pipe(rig);
	rig_flip(rig, SECOND, 0);
	rig_wait(rig, FRAME_NS - 1);
	assert_int_equal(live_address(rig), FIRST);
	rig_wait(rig, 1);
	assert_int_equal(live_address(rig), SECOND);
}

static void flip_waits_for_the_vblank(void **state)
{
	on_every_platform(check_double_buffering);
}

static void check_async_flip(struct rig *rig)
{
	rig_flip(rig, FIRST, 0);
	rig_start_pipe(rig);
	if (rig->gpu->platform->atom)
		rig_write(rig, VLV_DISPLAY_BASE + 0x7017c, SECOND);
	else
		rig_flip(rig, SECOND, BIT(9));
	assert_int_equal(live_address(rig), SECOND);
}

static void async_flip_does_not(void **state)
{
	on_every_platform(check_async_flip);
}

static void check_slow_update(struct rig *rig)
{
	rig_start_pipe(rig);
	enable_vblank(rig);
	assert_false(display_irq_pending(rig->gpu));

	/* The driver has interrupts off, and takes two and a half frames over an update. */
	rig_wait(rig, FRAME_NS * 5 / 2);
	rig_flip(rig, FIRST, 0);
	assert_true(display_irq_pending(rig->gpu));
	assert_int_equal(frames(rig), 0);
	assert_in_range(scanline(rig), 1, HEIGHT - 4);

	acknowledge_vblank(rig);
	assert_false(display_irq_pending(rig->gpu));
	assert_int_equal(frames(rig), 2);
	assert_int_equal(live_address(rig), FIRST);
	assert_int_equal(rig_wait(rig, 0), 3 * FRAME_NS);
}

static void vblank_waits_for_its_handler(void **state)
{
	on_every_platform(check_slow_update);
}

static void check_absent_handler(struct rig *rig)
{
	u64 deadline;

	rig_start_pipe(rig);
	enable_vblank(rig);
	deadline = rig_wait(rig, FRAME_NS);
	assert_int_not_equal(deadline, NEVER);
	rig_wait(rig, deadline - rig->gpu->now_ns);
	assert_int_equal(frames(rig), deadline / FRAME_NS);
}

static void but_not_for_ever(void **state)
{
	on_every_platform(check_absent_handler);
}

static void assert_pipe_is_lost(struct rig *rig)
{
	assert_int_equal(rig_wait(rig, 0), NEVER);
	assert_int_equal(live_address(rig), 0);
	assert_int_equal(rig_read(rig, rig->pipe->planes[PLANE_PRIMARY] + SURF), 0);
	assert_int_equal(rig_read(rig, rig->pipe->transcoder + VTOTAL), 0);
}

static void check_power_well(struct rig *rig)
{
	rig_flip(rig, FIRST, 0);
	rig_write(rig, HSW_PWR_WELL_DRIVER, BIT(31));
	assert_int_equal(rig_read(rig, HSW_PWR_WELL_DRIVER), BIT(31) | BIT(30));
	rig->pipe++;
	rig_flip(rig, SECOND, 0);
	rig_start_pipe(rig);

	rig_write(rig, HSW_PWR_WELL_DRIVER, 0);
	assert_int_equal(rig_read(rig, HSW_PWR_WELL_DRIVER), 0);
	assert_pipe_is_lost(rig);
	rig->pipe--;
	assert_int_equal(live_address(rig), FIRST);
}

static void check_power_gate(struct rig *rig)
{
	rig_iosf_write(rig, IOSF_PUNIT, PUNIT_PWRGT_CTRL, 0);
	rig_flip(rig, FIRST, 0);
	rig_start_pipe(rig);
	rig_iosf_write(rig, IOSF_PUNIT, PUNIT_PWRGT_CTRL, 3 << 2 * GATE_DISPLAY);
	assert_pipe_is_lost(rig);
}

static void pipes_lose_their_state_with_their_power(void **state)
{
	on_platform("hsw", check_power_well);
	on_platform("bdw", check_power_well);
	on_platform("vlv", check_power_gate);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(counters_follow_the_mode),
		cmocka_unit_test(flip_waits_for_the_vblank),
		cmocka_unit_test(async_flip_does_not),
		cmocka_unit_test(vblank_waits_for_its_handler),
		cmocka_unit_test(but_not_for_ever),
		cmocka_unit_test(pipes_lose_their_state_with_their_power),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
