// SPDX-License-Identifier: MIT
/* CPU access through the GGTT. */
#include <string.h>

#include "sim/model/entry.h"
#include "sim/model/gpu.h"
#include "sim/model/regs.h"
#include "sim/model/tiling.h"

#define TLB_ENTRIES 128

#define FENCE_VALID	  BIT(0)
#define FENCE_TILING_Y	  BIT(1)
#define FENCE_PAGE	  GENMASK(31, 12)
#define FENCE_PITCH(high) ((FIELD(high, 10, 0) + 1) * 128)
#define TILECTL_SWIZZLE	  BIT(0)

/* On hardware the delay is far below a microsecond, but so is the CPU's next access. */
#define POSTED_NS 20000000

static void post_register(struct gpu *gpu)
{
	if (!gpu->aperture.catch_up_ns)
		gpu->aperture.catch_up_ns = gpu->now_ns + POSTED_NS;
}

void aperture_post_invalidation(struct gpu *gpu)
{
	gpu->aperture.invalidation_posted = true;
	post_register(gpu);
}

void aperture_catch_up(struct gpu *gpu)
{
	struct aperture *aperture = &gpu->aperture;

	memcpy(aperture->fences, &REG(gpu, FENCE_REG(0)), sizeof(aperture->fences));
	if (aperture->invalidation_posted)
		tlb_invalidate(&aperture->tlb, SPACE_GGTT);
	aperture->invalidation_posted = false;
	aperture->catch_up_ns = 0;
}

static void write_fence(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	REG(gpu, reg) = value;
	post_register(gpu);
}

/* Each half of a fence takes effect when it is written, even as part of one 64-bit access. */
static void write_fence_top(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	if (REG(gpu, reg - 4) & FENCE_VALID && REG(gpu, reg) != value)
		gpu_log(gpu,
			VIOLATION
			"fence %u changes while it is valid: for a moment it starts at %#x and has "
			"the end and stride of another, %#x",
			(reg - FENCE_REG(0)) / 8, REG(gpu, reg - 4) & FENCE_PAGE, REG(gpu, reg));
	write_fence(gpu, unit, reg, value);
}

bool aperture_init(struct gpu *gpu)
{
	for (unsigned int i = 0; i < gpu->platform->fences; i++) {
		mmio_claim(gpu, FENCE_REG(i), NULL, write_fence, NULL);
		mmio_claim(gpu, FENCE_REG(i) + 4, NULL, write_fence_top, NULL);
	}
	return tlb_init(&gpu->aperture.tlb, TLB_ENTRIES, TLB_ENTRIES, 1);
}

/* A fence shows a tiled range to the CPU as if it were linear. */
static u64 through_fences(const struct gpu *gpu, u32 offset)
{
	for (unsigned int i = 0; i < gpu->platform->fences; i++) {
		u32 low = gpu->aperture.fences[i][0], high = gpu->aperture.fences[i][1];
		enum tiling tiling = low & FENCE_TILING_Y ? TILING_Y : TILING_X;
		u32 start = low & FENCE_PAGE, pitch = FENCE_PITCH(high);
		u64 address;

		if (!(low & FENCE_VALID) || offset < start || offset > (high | ~FENCE_PAGE))
			continue;
		address = start + tiling_offset(tiling, pitch, (offset - start) % pitch,
						(offset - start) / pitch);
		return REG(gpu, TILECTL) & TILECTL_SWIZZLE ? tiling_swizzle(tiling, address) :
							     address;
	}
	return offset;
}

/* VLV's write bit binds the GPU only: i915 fills its read-only rings through the aperture. */
static u8 *translate(struct gpu *gpu, u64 address, bool write)
{
	bool hit;
	u64 *mapping = tlb_lookup(&gpu->aperture.tlb, SPACE_GGTT, address >> PAGE_SHIFT, &hit);

	if (!*mapping) {
		gpu->counters.table_walks++;
		*mapping = ggtt_walk(gpu, address >> PAGE_SHIFT);
	}
	if (!*mapping) {
		gpu_trace(gpu, "aperture: the GGTT entry for %#" PRIx64 " is invalid", address);
		return NULL;
	}
	return dma_page(gpu, MAPPING_ADDRESS(*mapping), write);
}

void aperture_check_fresh(struct gpu *gpu)
{
	struct tlb *tlb = &gpu->aperture.tlb;
	bool hit;

	for (u64 page = 0; page < APERTURE_BYTES >> PAGE_SHIFT; page++) {
		if (!tlb_holds(tlb, SPACE_GGTT, page) ||
		    *tlb_lookup(tlb, SPACE_GGTT, page, &hit) == ggtt_walk(gpu, page))
			continue;
		gpu_log(gpu,
			VIOLATION
			"the system is suspended without a flush of the GGTT, and firmware would reach an old page at %#" PRIx64,
			page << PAGE_SHIFT);
		return;
	}
}

void aperture_drain(struct aperture *aperture)
{
	for (unsigned int i = 0; i < aperture->posted_count; i++)
		memcpy(aperture->posted[i].place, &aperture->posted[i].data,
		       aperture->posted[i].bytes);
	aperture->posted_count = 0;
	aperture->overflowed = false;
}

u64 aperture_tick(struct gpu *gpu)
{
	struct aperture *aperture = &gpu->aperture;

	if (aperture->posted_count && gpu->now_ns >= aperture->drain_ns)
		aperture_drain(aperture);
	if (aperture->catch_up_ns && gpu->now_ns >= aperture->catch_up_ns)
		aperture_catch_up(gpu);
	return MIN(aperture->posted_count ? aperture->drain_ns : NEVER,
		   aperture->catch_up_ns ?: NEVER);
}

/*
 * i915 marks the Atoms' GGTT as not coherent: a read by the CPU can overtake such a write. That is
 * kept to short bursts, since a program may well count on a whole page to have arrived by itself.
 */
static void write_memory(struct gpu *gpu, u8 *place, const void *data, unsigned int bytes)
{
	struct aperture *aperture = &gpu->aperture;
	struct posted_write write = { .place = place, .bytes = bytes };

	if (aperture->posted_count == MAX_POSTED_WRITES) {
		aperture_drain(aperture);
		aperture->overflowed = true;
	}
	if (!gpu->platform->atom || aperture->overflowed) {
		memcpy(place, data, bytes);
		return;
	}
	if (!aperture->posted_count)
		aperture->drain_ns = gpu->now_ns + POSTED_NS;
	memcpy(&write.data, data, bytes);
	aperture->posted[aperture->posted_count++] = write;
}

/* A read through the aperture sees the posted writes, but does not push them out. */
static void read_memory(struct aperture *aperture, const u8 *place, u8 *data, unsigned int bytes)
{
	memcpy(data, place, bytes);
	for (unsigned int age = 0; age < aperture->posted_count; age++) {
		const struct posted_write *write = &aperture->posted[age];
		uintptr_t start = MAX((uintptr_t)place, (uintptr_t)write->place);
		uintptr_t end =
			MIN((uintptr_t)place + bytes, (uintptr_t)write->place + write->bytes);

		if (start < end)
			memcpy(data + (start - (uintptr_t)place),
			       (const u8 *)&write->data + (start - (uintptr_t)write->place),
			       end - start);
	}
}

void aperture_access(struct gpu *gpu, u32 offset, void *data, unsigned int bytes, bool write)
{
	const u32 run = tiling_run_bytes(TILING_Y); /* the shortest of any layout */

	for (u32 done = 0, step; done < bytes; done += step) {
		u64 address = through_fences(gpu, offset + done);
		u8 *page = translate(gpu, address, write);

		step = MIN(bytes - done, run - address % run);
		if (page && write)
			write_memory(gpu, page + PAGE_OFFSET(address), (u8 *)data + done, step);
		else if (page)
			read_memory(&gpu->aperture, page + PAGE_OFFSET(address), (u8 *)data + done,
				    step);
	}
}
