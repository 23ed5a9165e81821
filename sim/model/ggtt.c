// SPDX-License-Identifier: MIT
/* The global GTT, and the register that flushes its entries from the TLBs. */
#include <string.h>

#include "sim/model/entry.h"
#include "sim/model/gpu.h"
#include "sim/model/regs.h"

#define GFX_FLSH_CNTL_EN BIT(0)

u64 ggtt_entry(const struct gpu *gpu, u64 index)
{
	const struct platform *platform = gpu->platform;

	if (platform->pte_bytes == 8)
		return index < platform->ggtt_bytes / 8 ? ((volatile u64 *)gpu->ggtt)[index] : 0;
	return index < platform->ggtt_bytes / 4 ? ((volatile u32 *)gpu->ggtt)[index] : 0;
}

u64 ggtt_walk(const struct gpu *gpu, u64 page)
{
	return pte_decode(gpu->platform, SPACE_GGTT, ggtt_entry(gpu, page));
}

const void *ggtt_page(struct gpu *gpu, u64 address)
{
	u64 mapping = ggtt_walk(gpu, address >> PAGE_SHIFT);
	u64 physical = MAPPING_ADDRESS(mapping);

	if (!mapping)
		return NULL;

	/* The guest may have unbound the page since the entry was read. That is no DMAR fault. */
	if (!vtd_translate(gpu, &physical, false) &&
	    ggtt_walk(gpu, address >> PAGE_SHIFT) != mapping)
		return NULL;
	return dma_page(gpu, MAPPING_ADDRESS(mapping), false);
}

void ggtt_enter_d3hot(struct gpu *gpu)
{
	memcpy(gpu->ggtt_in_d3hot, gpu->ggtt, gpu->platform->ggtt_bytes);
}

void ggtt_leave_d3hot(struct gpu *gpu)
{
	const u8 *kept = gpu->ggtt_in_d3hot;
	u8 *table = gpu->ggtt;
	u64 first = 0;

	if (!memcmp(table, kept, gpu->platform->ggtt_bytes))
		return;
	while (first < gpu->platform->ggtt_bytes - 1 && table[first] == kept[first])
		first++;
	gpu_trace(gpu, "writes to the GGTT in D3hot are lost, the first for %#" PRIx64,
		  first / gpu->platform->pte_bytes << PAGE_SHIFT);
	memcpy(table, kept, gpu->platform->ggtt_bytes);
}

void ggtt_prefetch(struct gpu *gpu, u64 address)
{
	u64 mapping = ggtt_walk(gpu, address >> PAGE_SHIFT);
	u64 physical = MAPPING_ADDRESS(mapping);

	if (mapping && !vtd_translate(gpu, &physical, false))
		ggtt_page(gpu, address);
}

static void write_flush(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	if (!(value & GFX_FLSH_CNTL_EN))
		return;

	gpu->counters.tlb_invalidations++;

	/* i915 follows this write with a posting read before Gen8, and on Gen8 does not. */
	aperture_post_invalidation(gpu);
	if (gpu->platform->gen >= 8)
		aperture_catch_up(gpu);
	for_each_engine(gpu, engine)
		mmu_forget(&engine->mmu, SPACE_GGTT);
}

void ggtt_init(struct gpu *gpu)
{
	mmio_claim(gpu, GFX_FLSH_CNTL, NULL, write_flush, NULL);
}
