// SPDX-License-Identifier: MIT
/* The table of claims. docs/claims.md lists the subtests of each. */
#include <string.h>

#include "lib/claims.h"

#define TABLES	    "The two tables"
#define CHOOSING    "Choosing a table"
#define ENTRIES	    "Entries and registers"
#define PINS	    "What is pinned in the GGTT"
#define IN_USE	    "Mappings in use"
#define GEN8	    "Gen8"
#define PERFORMANCE "Performance"

const struct gtt_claim gtt_claims[] = {
	{ "single-ppgtt", TABLES, "Gen6/7 have one PPGTT, shared by every client and engine." },
	{ "alias", TABLES, "Bound in both tables, an object has one address and equal PTEs." },
	{ "exec-ppgtt-only", TABLES, "Execbuffer alone binds an object in the PPGTT only." },
	{ "needs-gtt", TABLES, "EXEC_OBJECT_NEEDS_GTT adds a GGTT binding; Gen8 refuses it." },
	{ "gen6-both", TABLES, "Only Gen6 binds instruction-domain write targets globally too." },
	{ "disjoint", TABLES, "No page is in both tables without a reason." },
	{ "unbind", TABLES, "Unbinding returns an object's PTEs to scratch, and no others." },
	{ "tlb-fresh", TABLES, "A reused address leads to its new pages, never the old ones." },

	{ "batch-select", CHOOSING,
	  "MI_BATCH_BUFFER_START picks the table a batch is read through." },
	{ "command-select", CHOOSING,
	  "Each memory command picks its table with a bit of its own." },
	{ "parser-select", CHOOSING,
	  "Gen7 runs a batch from the GGTT only if the parser accepts it." },
	{ "no-privilege", CHOOSING, "A user's batch gets no privilege." },
	{ "kernel-writes", CHOOSING, "The driver's own commands never write to a scratch page." },

	{ "pde-format", ENTRIES, "A Gen6/7 PDE holds a valid bit, an address and nothing else." },
	{ "pte-format", ENTRIES, "Each PTE leads to its page, wherever in memory that page is." },
	{ "pte-cache", ENTRIES, "A PTE's cache and write bits follow the object." },
	{ "geometry", ENTRIES, "The whole address space works, across every table boundary." },
	{ "dclv", ENTRIES, "PP_DCLV enables the whole page directory on every engine." },
	{ "pd-location", ENTRIES, "The page directory has a place of its own, high in the GGTT." },
	{ "pd-load", ENTRIES, "Each request loads the directory, and each engine has PPGTT on." },
	{ "preallocated", ENTRIES, "Every Gen6/7 page table exists from the start and stays." },
	{ "scratch", ENTRIES, "Unused addresses lead to a scratch page, which protects objects." },
	{ "big-pages", ENTRIES, "The driver maps 4 KiB pages only." },
	{ "iommu", ENTRIES, "Under VT-d, entries hold DMA addresses and the workarounds apply." },
	{ "ecochk", ENTRIES,
	  "ECOCHK holds the platform's policy, and any policy translates right." },
	{ "restore", ENTRIES, "Translation survives reset, suspend, runtime suspend and reload." },

	{ "pin-display", PINS, "A scanout buffer is pinned while it is shown." },
	{ "pin-overlay", PINS, "Sprite and cursor buffers are pinned while they are shown." },
	{ "pin-ring", PINS, "Each engine's ring is pinned." },
	{ "pin-context", PINS, "A context image is pinned while the context is in use." },
	{ "pin-status", PINS, "Each engine's status page is pinned." },
	{ "pin-workaround", PINS,
	  "The workaround page stays pinned; the render-state batch leaves." },
	{ "pin-counters", PINS, "The buffer of the performance counters is pinned while in use." },
	{ "pin-pwrite", PINS, "A pwrite through the aperture pins its object for the copy." },
	{ "pin-fault", PINS, "A page fault in a GTT mapping binds the object, or a view of it." },
	{ "pin-stolen", PINS, "PTEs of stolen objects lead to their place in stolen memory." },
	{ "pin-ioctl", PINS, "The old pin ioctl is refused and pins nothing." },

	{ "coherent", IN_USE, "Writes are waited for, and flushed, before a reader needs them." },
	{ "fence", IN_USE, "Each fence is true to its object's place, tiling and swizzle." },
	{ "mmap-bounds", IN_USE,
	  "A GTT mapping shows just the pages asked for, however it is cut." },
	{ "evict", IN_USE, "Any set of objects that fits is placed, and eviction loses nothing." },
	{ "error-paths", IN_USE, "A call that fails leaves the tables right, and leaks nothing." },
	{ "shared", IN_USE, "A shared object maps its owner's pages, and lets go of them." },
	{ "concurrent", IN_USE, "All this holds while clients bind, evict and reset at once." },
	{ "firmware", IN_USE, "The framebuffer that firmware left lit is taken over, in place." },
	{ "sleep", IN_USE, "No system page is mapped during sleep, and all is restored after it." },

	{ "gen8-entries", GEN8, "Entries have 64 bits, and a table has 512 of them." },
	{ "gen8-directories", GEN8, "Directories live in system memory, outside the GGTT." },
	{ "gen8-pdp", GEN8, "With 32-bit addresses, four registers name four directories." },
	{ "gen8-four-level", GEN8, "With 48-bit addresses, a walk has four levels." },
	{ "gen8-pat", GEN8, "A PTE picks an entry of the PAT, which the driver programs." },
	{ "gen8-full", GEN8, "Address spaces are private; rings and timelines are global." },

	{ "miss-cost", PERFORMANCE, "A TLB miss is cheaper in the PPGTT than in the GGTT.", true },
	{ "ecochk-cost", PERFORMANCE, "The ECOCHK policy sets a miss's cost; WB and WT are alike.",
	  true },
	{ "pde-cache", PERFORMANCE, "Moving between page tables costs little extra.", true },
	{ "drop-in", PERFORMANCE, "Work is no slower through the PPGTT, binding included.", true },
};

const size_t gtt_claim_count = ARRAY_SIZE(gtt_claims);

const struct gtt_claim *gtt_claim_by_name(const char *name)
{
	for (size_t i = 0; i < gtt_claim_count; i++)
		if (!strcmp(gtt_claims[i].name, name))
			return &gtt_claims[i];
	return NULL;
}
