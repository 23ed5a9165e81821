// SPDX-License-Identifier: MIT
/* A GPU for the unit tests of the display. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/display/sideband.h"
#include "tests/unit/display/rig.h"

#define RAM_ADDRESS 0x100000u
#define PTE_VALID   1u

#define PCI_COMMAND_REG	      0x04
#define PCI_MEMORY_AND_MASTER 0x06

#define IOSF_DOORBELL (VLV_DISPLAY_BASE + 0x2100)
#define IOSF_DATA     (VLV_DISPLAY_BASE + 0x2104)
#define IOSF_ADDR     (VLV_DISPLAY_BASE + 0x2108)
#define IOSF_READ     6
#define IOSF_WRITE    7

/* At 25 MHz. */
#define TOTAL_PIXELS 2500u

static void keep_line(void *context, const char *line)
{
	struct rig *rig = context;

	snprintf(rig->log, sizeof(rig->log), "%s", line);
}

static void ignore_interrupt(void *context, u32 address, u32 data)
{
}

static void set_entry(struct rig *rig, u32 address, u64 entry)
{
	u32 bytes = rig->gpu->platform->pte_bytes;

	memcpy((u8 *)rig->gpu->ggtt + (address >> PAGE_SHIFT) * bytes, &entry, bytes);
}

void rig_map(struct rig *rig, u32 address, u32 page)
{
	set_entry(rig, address, (RAM_ADDRESS + page * PAGE_BYTES) | PTE_VALID);
}

void rig_unmap(struct rig *rig, u32 address)
{
	set_entry(rig, address, 0);
}

void on_platform(const char *name, void (*test)(struct rig *rig))
{
	const struct platform *platform = platform_find(name);
	struct rig rig = { .ram = calloc(RAM_PAGES, PAGE_BYTES) };
	struct gpu_host host = { .context = &rig, .interrupt = ignore_interrupt, .log = keep_line };
	struct ram_region ram = { RAM_ADDRESS, RAM_PAGES * PAGE_BYTES, rig.ram };
	void *ggtt = calloc(1, platform->ggtt_bytes);

	print_message("%s\n", name);
	rig.gpu = gpu_create(platform, &default_timing, ggtt, &host);
	assert_non_null(rig.gpu);
	rig.pipe = &rig.gpu->display->layout->pipes[0];
	gpu_set_ram(rig.gpu, &ram, 1);
	gpu_config_write(rig.gpu, PCI_COMMAND_REG, 2, PCI_MEMORY_AND_MASTER);
	for (u32 page = 0; page < RAM_PAGES; page++)
		rig_map(&rig, page * PAGE_BYTES, page);

	test(&rig);

	gpu_destroy(rig.gpu);
	free(ggtt);
	free(rig.ram);
}

void on_every_platform(void (*test)(struct rig *rig))
{
	for (const struct platform *platform = platforms; platform->name; platform++)
		on_platform(platform->name, test);
}

u32 rig_read(struct rig *rig, u32 reg)
{
	return mmio_read(rig->gpu, reg);
}

void rig_write(struct rig *rig, u32 reg, u32 value)
{
	mmio_write(rig->gpu, reg, value);
	display_tick(rig->gpu);
}

u64 rig_wait(struct rig *rig, u64 ns)
{
	gpu_set_time(rig->gpu, rig->gpu->now_ns + ns);
	return display_tick(rig->gpu);
}

static void ring_doorbell(struct rig *rig, u32 opcode, u32 port, u32 address)
{
	rig_write(rig, IOSF_ADDR, address);
	rig_write(rig, IOSF_DOORBELL, opcode << 16 | port << 8 | 1);
	assert_false(rig_read(rig, IOSF_DOORBELL) & 1);
}

u32 rig_iosf_read(struct rig *rig, u32 port, u32 address)
{
	ring_doorbell(rig, IOSF_READ, port, address);
	return rig_read(rig, IOSF_DATA);
}

void rig_iosf_write(struct rig *rig, u32 port, u32 address, u32 value)
{
	rig_write(rig, IOSF_DATA, value);
	ring_doorbell(rig, IOSF_WRITE, port, address);
}

static void set_clock_to_25_mhz(struct rig *rig)
{
	if (rig->gpu->platform->family == VALLEYVIEW) {
		/* 100 MHz x M1 2 x M2 25 / (N 1 x P1 2 x P2 20 x 5) */
		rig_iosf_write(rig, IOSF_DPIO, 0x800c, 2 << 21 | 20 << 16 | 1 << 12 | 2 << 8 | 25);
	} else if (rig->gpu->platform->family == CHERRYVIEW) {
		/* 100 MHz x 2 x M2 25 / (N 1 x P1 4 x P2 10 x 5) */
		rig_iosf_write(rig, IOSF_DPIO_2, 0x8000, 25);
		rig_iosf_write(rig, IOSF_DPIO_2, 0x8004, 1 << 8);
		rig_iosf_write(rig, IOSF_DPIO_2, 0x8134, 4 << 13 | 10 << 8);
	} else {
		rig_write(rig, rig->pipe->transcoder + PIPE_LINK_M1, 25);
		rig_write(rig, rig->pipe->transcoder + PIPE_LINK_N1, 270);
	}
}

void rig_start_pipe(struct rig *rig)
{
	u32 transcoder = rig->pipe->transcoder;

	set_clock_to_25_mhz(rig);
	rig_write(rig, transcoder + HTOTAL, (TOTAL_PIXELS - 1) << 16 | (WIDTH - 1));
	rig_write(rig, transcoder + VTOTAL, (TOTAL_LINES - 1) << 16 | (HEIGHT - 1));
	rig_write(rig, transcoder + PIPESRC, (WIDTH - 1) << 16 | (HEIGHT - 1));
	rig_write(rig, rig->pipe->base + PIPECONF, ENABLE);
}

void rig_flip(struct rig *rig, u32 address, u32 control)
{
	u32 plane = rig->pipe->planes[PLANE_PRIMARY];

	rig_write(rig, plane + PITCH, STRIDE);
	rig_write(rig, plane, ENABLE | XRGB8888 | control);
	rig_write(rig, plane + SURF, address);
}
