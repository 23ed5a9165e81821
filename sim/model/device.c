// SPDX-License-Identifier: MIT
/* Builds the GPU from its units, and routes the guest's accesses to them. */
#include <stdlib.h>
#include <string.h>

#include "sim/display/display.h"
#include "sim/model/gpu.h"
#include "sim/model/irq.h"

static bool init_units(struct gpu *gpu, const struct timing *timing)
{
	for (enum engine_id id = 0; id < gpu->platform->engines; id++)
		if (!engine_init(gpu, id, timing))
			return false;

	registers_init(gpu);
	latency_init(&gpu->latency, timing);
	ggtt_init(gpu);
	irq_init(gpu);
	pm_init(gpu);
	reset_init(gpu);
	uncore_init(gpu);
	return aperture_init(gpu) && display_init(gpu);
}

struct gpu *gpu_create(const struct platform *platform, const struct timing *timing, void *ggtt,
		       const struct gpu_host *host)
{
	struct gpu *gpu = calloc(1, sizeof(*gpu));

	if (!gpu)
		return NULL;
	gpu->platform = platform;
	gpu->host = *host;
	gpu->ggtt = ggtt;
	gpu->ggtt_in_d3hot = malloc(platform->ggtt_bytes);
	if (!gpu->ggtt_in_d3hot || !init_units(gpu, timing)) {
		gpu_destroy(gpu);
		return NULL;
	}
	gpu_reset(gpu);
	return gpu;
}

void gpu_destroy(struct gpu *gpu)
{
	if (gpu->display)
		display_fini(gpu);
	for_each_engine(gpu, engine)
		mmu_fini(&engine->mmu);
	tlb_fini(&gpu->aperture.tlb);
	free(gpu->ggtt_in_d3hot);
	free(gpu);
}

void gpu_reset(struct gpu *gpu)
{
	pci_reset(gpu);
	reset_for_power_loss(gpu, true);
	if (gpu->platform->in_laptop)
		display_light(gpu);
	gpu->vtd.root_known = false;
}

void gpu_set_ram(struct gpu *gpu, const struct ram_region *regions, unsigned int count)
{
	aperture_drain(&gpu->aperture);
	gpu->memory.region_count = MIN(count, MAX_RAM_REGIONS);
	memcpy(gpu->memory.regions, regions, gpu->memory.region_count * sizeof(*regions));
}

void gpu_set_time(struct gpu *gpu, u64 now_ns)
{
	u64 elapsed_ns = gpu->now_ns ? now_ns - gpu->now_ns : 0;

	gpu->clock_ps += elapsed_ns * PS_PER_NS;
	gpu->now_ns = now_ns;
	pm_advance(gpu, elapsed_ns);
}

u64 gpu_stretch(const struct gpu *gpu, u64 ns)
{
	const struct pm *pm = &gpu->pm;

	return pm->frequency ? MAX(ns, ns * pm->top_frequency / pm->frequency) : ns;
}

/* A narrow write is merged with what the register holds; a wide one reaches two registers. */
static void register_access(struct gpu *gpu, u32 offset, u8 *data, unsigned int bytes, bool write)
{
	if (write)
		gpu->counters.register_writes++;
	else
		gpu->counters.register_reads++;
	aperture_drain(&gpu->aperture);
	if (!write)
		aperture_catch_up(gpu);

	if (!write && uncore_register_asleep(gpu, offset)) {
		mmio_trace(gpu, offset, false, 0);
		gpu_trace(gpu,
			  "register %#x reads as 0: the GT is in RC6, and forcewake is not held",
			  offset);
		return;
	}

	for (u32 at = offset, step; at < offset + bytes; at += step) {
		u32 value = write ? mmio_stored(gpu, at) : mmio_read(gpu, at);

		step = MIN(offset + bytes - at, 4 - at % 4);
		if (write) {
			memcpy((u8 *)&value + at % 4, data + (at - offset), step);
			mmio_write(gpu, at, value);
		} else {
			memcpy(data + (at - offset), (u8 *)&value + at % 4, step);
		}
	}
}

/* Seldom used: QEMU maps the table's memory over this range, so accesses need not trap. */
static void table_access(struct gpu *gpu, u32 offset, u8 *data, unsigned int bytes, bool write)
{
	if (offset + bytes > gpu->platform->ggtt_bytes)
		return;
	if (write)
		memcpy((u8 *)gpu->ggtt + offset, data, bytes);
	else
		memcpy(data, (u8 *)gpu->ggtt + offset, bytes);
}

static u64 bar_access(struct gpu *gpu, u64 address, unsigned int bytes, u64 value, bool write)
{
	u64 in_registers = address - gpu_bar_address(gpu, BAR_REGISTERS);
	u64 in_aperture = address - gpu_bar_address(gpu, BAR_APERTURE);
	u32 table_start = gpu->platform->bar0_bytes / 2;

	if (bytes > sizeof(value))
		return 0;
	if (pci_asleep(gpu)) {
		gpu_log(gpu, VIOLATION "%s %#" PRIx64 " while the device is in D3hot",
			write ? "write to" : "read from", address);
		return UINT64_MAX;
	}

	vtd_flush(&gpu->vtd);
	if (in_registers < table_start)
		register_access(gpu, in_registers, (u8 *)&value, bytes, write);
	else if (in_registers < gpu->platform->bar0_bytes)
		table_access(gpu, in_registers - table_start, (u8 *)&value, bytes, write);
	else if (in_aperture < APERTURE_BYTES)
		aperture_access(gpu, in_aperture, &value, bytes, write);
	return value;
}

u64 gpu_bar_read(struct gpu *gpu, u64 address, unsigned int bytes)
{
	return bar_access(gpu, address, bytes, 0, false);
}

void gpu_bar_write(struct gpu *gpu, u64 address, unsigned int bytes, u64 value)
{
	bar_access(gpu, address, bytes, value, true);
}

u64 gpu_tick(struct gpu *gpu)
{
	u64 next, drain;

	if (pci_asleep(gpu))
		return NEVER;

	/* The last access may have lowered the line that the display raises again. */
	irq_update(gpu);
	vtd_flush(&gpu->vtd);
	next = display_tick(gpu);
	drain = aperture_tick(gpu);
	irq_update(gpu);
	return MIN(MIN(next, drain), pm_deadline(gpu));
}

u64 gpu_run(struct gpu *gpu)
{
	u64 next = gpu_tick(gpu);

	if (pci_asleep(gpu))
		return NEVER;

	for_each_engine(gpu, engine) {
		u64 due = streamer_run(engine);

		next = MIN(next, due);
	}
	irq_update(gpu);
	return next;
}
