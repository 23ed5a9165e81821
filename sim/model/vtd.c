// SPDX-License-Identifier: MIT
/* The VT-d walk: root entry, context entry, and two to five levels of page tables. */
#include "sim/model/gpu.h"

#define VTD_ADDRESS    GENMASK_ULL(51, 12)
#define VTD_PRESENT    BIT(0) /* root and context entries */
#define VTD_READ       BIT(0)
#define VTD_WRITE      BIT(1)
#define VTD_SUPERPAGE  BIT(7)
#define VTD_LEVEL_BITS 9

#define CONTEXT_TYPE(low)    FIELD(low, 3, 2)
#define CONTEXT_PASS_THROUGH 2
#define CONTEXT_LEVELS(high) (FIELD(high, 1, 0) + 2)

static u64 table_entry(const struct gpu *gpu, u64 table, unsigned int index)
{
	const volatile u64 *entries = ram_page(&gpu->memory, table & VTD_ADDRESS);

	return entries ? entries[index] : 0;
}

static u64 walk_tables(const struct gpu *gpu, u64 entry, unsigned int levels, u64 address)
{
	unsigned int shift = PAGE_SHIFT + levels * VTD_LEVEL_BITS;
	u64 allowed = VTD_READ | VTD_WRITE;
	u64 within;

	if (address >> shift)
		return 0;
	do {
		shift -= VTD_LEVEL_BITS;
		entry = table_entry(gpu, entry, FIELD(address >> shift, VTD_LEVEL_BITS - 1, 0));
		allowed &= entry;
	} while (allowed && shift > PAGE_SHIFT && !(entry & VTD_SUPERPAGE));

	within = BIT_ULL(shift) - 1;
	return (((entry & ~within) | (address & within)) & VTD_ADDRESS) | allowed;
}

/* The physical page behind @address, with the permissions that all levels grant. */
static u64 walk(const struct gpu *gpu, u64 address)
{
	u64 bus = table_entry(gpu, gpu->vtd.root, 0);
	u64 low, high;

	if (!(bus & VTD_PRESENT))
		return 0;
	low = table_entry(gpu, bus, 2 * GPU_PCI_DEVFN);
	high = table_entry(gpu, bus, 2 * GPU_PCI_DEVFN + 1);
	if (!(low & VTD_PRESENT))
		return 0;

	/* Real firmware has the kernel identity-map stolen memory (an RMRR). QEMU's does not. */
	if (CONTEXT_TYPE(low) == CONTEXT_PASS_THROUGH || address - STOLEN_BASE < STOLEN_BYTES)
		return (address & VTD_ADDRESS) | VTD_READ | VTD_WRITE;
	return walk_tables(gpu, low, CONTEXT_LEVELS(high), address);
}

bool vtd_translate(struct gpu *gpu, u64 *address, bool write)
{
	struct vtd *vtd = &gpu->vtd;
	u64 page = *address >> PAGE_SHIFT;
	struct iotlb_entry *cached = &vtd->iotlb[page % IOTLB_ENTRIES];

	if (!vtd->root_known) {
		vtd->root = gpu->host.vtd_root ? gpu->host.vtd_root(gpu->host.context) : 0;
		vtd->root_known = true;
	}
	if (!vtd->root)
		return true;

	if (cached->page != page || cached->epoch != vtd->epoch)
		*cached = (struct iotlb_entry){ page, walk(gpu, *address), vtd->epoch };

	if (!(cached->leaf & (write ? VTD_WRITE : VTD_READ)))
		return false;
	*address = (cached->leaf & VTD_ADDRESS) | PAGE_OFFSET(*address);
	return true;
}
