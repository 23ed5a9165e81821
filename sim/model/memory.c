// SPDX-License-Identifier: MIT
/* DMA to the guest's RAM. */
#include "sim/model/gpu.h"

void *ram_page(const struct memory *memory, u64 address)
{
	address -= PAGE_OFFSET(address);
	for (unsigned int i = 0; i < memory->region_count; i++) {
		const struct ram_region *region = &memory->regions[i];

		if (address - region->address < region->bytes)
			return region->mapping + (address - region->address);
	}
	return NULL;
}

void *dma_page(struct gpu *gpu, u64 address, bool write)
{
	void *page;

	if (!vtd_is_off(&gpu->vtd) && !vtd_translate(gpu, &address, write)) {
		gpu_log(gpu, "DMAR fault: VT-d refuses a %s DMA address %#" PRIx64,
			write ? "write to" : "read from", address);
		gpu->host.vtd_fault(gpu->host.context, address);
		return NULL;
	}

	page = ram_page(&gpu->memory, address);
	if (!page)
		gpu_log(gpu, "DMA %s physical address %#" PRIx64 ", which is not RAM",
			write ? "write to" : "read from", address);
	return page;
}
