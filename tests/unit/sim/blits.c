// SPDX-License-Identifier: MIT
/* The blitter and the fences, which must agree on where a tiled pixel lies. */
#include <string.h>

#include "tests/unit/sim/cases.h"

#define PITCH  1024
#define WIDTH  (PITCH / 4)
#define HEIGHT 64
#define BYTES  (PITCH * HEIGHT)
#define FIRST  RIG_FREE
#define SECOND (RIG_FREE + BYTES)

#define BOTH_CHANNELS (3 << 20)
#define DEPTH_32      (3 << 24)

struct rectangle {
	u32 x, y, width, height;
};

/* Contiguous in RAM, and in both tables. */
static u32 *new_surface(struct rig *rig, u64 address)
{
	u64 first = 0;

	for (u32 offset = 0; offset < BYTES; offset += PAGE_BYTES) {
		u64 page = rig_page(rig);

		rig_map(rig, SPACE_GGTT, address + offset, page);
		rig_map(rig, SPACE_PPGTT, address + offset, page);
		first = first ? first : page;
	}
	return rig_memory(rig, first);
}

static u32 *new_numbered_surface(struct rig *rig, u64 address)
{
	u32 *pixels = new_surface(rig, address);

	for (u32 i = 0; i < BYTES / 4; i++)
		pixels[i] = i + 1;
	return pixels;
}

static void emit_rectangle(struct rig *rig, struct rectangle to, u64 address)
{
	EMIT(rig, to.y << 16 | to.x, (to.y + to.height) << 16 | (to.x + to.width));
	emit_address(rig, address);
}

static void copy(struct rig *rig, u64 address, bool tiled, struct rectangle to, u32 x, u32 y)
{
	EMIT(rig, 0x54c00000 | BOTH_CHANNELS | tiled << 11 | (rig->platform->gen >= 8 ? 8 : 6),
	     DEPTH_32 | 0xcc << 16 | (tiled ? PITCH / 4 : PITCH));
	emit_rectangle(rig, to, address);
	EMIT(rig, y << 16 | x, PITCH);
	emit_address(rig, FIRST);
	assert_true(rig_run_batch(rig, BCS, UNPRIVILEGED));
}

RIG_TEST(random_copies_match_a_reference_even_when_they_overlap, ON_ALL)
{
	static u32 before[BYTES / 4], wanted[BYTES / 4];
	u32 *pixels = new_numbered_surface(rig, FIRST);
	u64 seed = 3;

	for (int round = 0; round < 50; round++) {
		struct rectangle to = {
			.x = rig_random(&seed) % (WIDTH / 2),
			.y = rig_random(&seed) % (HEIGHT / 2),
			.width = rig_random(&seed) % (WIDTH / 2),
			.height = rig_random(&seed) % (HEIGHT / 2),
		};
		u32 x = rig_random(&seed) % (WIDTH / 2), y = rig_random(&seed) % (HEIGHT / 2);

		memcpy(before, pixels, BYTES);
		memcpy(wanted, pixels, BYTES);
		for (u32 row = 0; row < to.height; row++)
			memcpy(&wanted[(to.y + row) * WIDTH + to.x], &before[(y + row) * WIDTH + x],
			       4 * to.width);
		copy(rig, FIRST, false, to, x, y);
		assert_memory_equal(pixels, wanted, BYTES);
	}
}

RIG_TEST(a_fill_obeys_its_raster_op_and_write_mask, ON_ALL)
{
	u32 *pixels = new_numbered_surface(rig, FIRST);

	/* Exclusive or, and not the alpha channel. */
	EMIT(rig, 0x54000000 | BIT(20) | (rig->platform->gen >= 8 ? 5 : 4),
	     DEPTH_32 | 0x5a << 16 | PITCH);
	emit_rectangle(rig, (struct rectangle){ 1, 0, 2, 1 }, FIRST);
	EMIT(rig, 0xff0000ff);
	assert_true(rig_run_batch(rig, BCS, UNPRIVILEGED));
	assert_memory_equal(pixels, ((u32[]){ 1, 0xfd, 0xfc, 4 }), 16);
}

RIG_TEST(a_fence_undoes_the_blitters_tiling, ON_ALL)
{
	u32 *linear = new_numbered_surface(rig, FIRST), *tiled = new_surface(rig, SECOND);

	for (u32 y_major = 0; y_major < 2; y_major++) {
		emit_set_register(rig, 0x22200, 0x20000 | y_major << 1);
		assert_true(rig_run_ring(rig, BCS));
		copy(rig, SECOND, true, (struct rectangle){ 0, 0, WIDTH, HEIGHT }, 0, 0);

		/* The second row follows the first within the tile; the second tile, the first. */
		assert_int_equal(tiled[y_major ? 4 : 128], linear[WIDTH]);
		assert_int_equal(tiled[PAGE_BYTES / 4], linear[y_major ? 32 : 128]);

		rig_write(rig, 0x100004, (SECOND + BYTES - PAGE_BYTES) | (PITCH / 128 - 1));
		rig_post(rig, 0x100000, SECOND | y_major << 1 | 1);
		for (u32 i = 0; i < BYTES / 4; i++)
			assert_int_equal(gpu_bar_read(rig->gpu, RIG_APERTURE + SECOND + 4 * i, 4),
					 linear[i]);
	}
}

RIG_TEST(a_clipped_copy_keeps_its_source_in_step, ON_ALL)
{
	const u32 *from = new_numbered_surface(rig, FIRST), *to = new_surface(rig, SECOND);

	EMIT(rig, 0x40c00001, 3 << 16 | 2, 5 << 16 | 4);
	EMIT(rig, 0x54c00000 | BOTH_CHANNELS | (rig->platform->gen >= 8 ? 8 : 6),
	     BIT(30) | DEPTH_32 | 0xcc << 16 | PITCH);
	emit_rectangle(rig, (struct rectangle){ 0, 0, 8, 8 }, SECOND);
	EMIT(rig, 0, PITCH);
	emit_address(rig, FIRST);
	assert_true(rig_run_batch(rig, BCS, UNPRIVILEGED));

	for (u32 i = 0; i < BYTES / 4; i++) {
		bool inside = i % WIDTH >= 2 && i % WIDTH < 4 && i / WIDTH >= 3 && i / WIDTH < 5;

		assert_int_equal(to[i], inside ? from[i] : 0);
	}
}
