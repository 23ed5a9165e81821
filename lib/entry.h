/* SPDX-License-Identifier: MIT */
/* The formats of table entries. Needs no device, and shares no code with the simulator. */
#pragma once

#include "lib/platform.h"

enum gtt_level {
	GTT_LEVEL_GGTT, /* a PTE of the global table */
	GTT_LEVEL_PTE,
	GTT_LEVEL_PDE,
	GTT_LEVEL_PDPE,	 /* Gen8 */
	GTT_LEVEL_PML4E, /* Broadwell */
};

/* i915's cache levels. Without an LLC, GTT_CACHE_LLC means snooped. */
enum gtt_cache {
	GTT_CACHE_NONE,
	GTT_CACHE_LLC,
	GTT_CACHE_L3_LLC,
	GTT_CACHE_WT,
};

struct gtt_entry {
	uint64_t address; /* the DMA address of the page, or of the next table */
	bool valid;
	bool read_only;
	bool big_pages;	     /* a PDE whose table maps 32 KiB pages, or 64 KiB on Gen8 */
	const char *caching; /* in words; NULL if the entry has no cache bits */
	uint64_t reserved;   /* the set bits that have no meaning */
};

#define GTT_ENTRY_TEXT_MAX 128

/* "PDE", "PML4E" and so on. */
const char *gtt_level_name(enum gtt_level level);

struct gtt_entry gtt_entry_decode(const struct gtt_platform *platform, enum gtt_level level,
				  uint64_t value);

/* The PTE that a correct driver writes, at GTT_LEVEL_GGTT or GTT_LEVEL_PTE, for this page. */
uint64_t gtt_pte_encode(const struct gtt_platform *platform, enum gtt_level level, uint64_t address,
			enum gtt_cache cache, bool read_only);

/* The entry that a correct driver writes in a directory for a table that is in use. */
uint64_t gtt_pde_encode(const struct gtt_platform *platform, uint64_t address);

/* The entry's flags in words, as "valid, LLC". Returns @text. */
char *gtt_entry_flags_text(const struct gtt_platform *platform, enum gtt_level level,
			   uint64_t value, char text[GTT_ENTRY_TEXT_MAX]);

/* The whole entry in words, as "valid, LLC, page 0x0286e000". Returns @text. */
char *gtt_entry_text(const struct gtt_platform *platform, enum gtt_level level, uint64_t value,
		     char text[GTT_ENTRY_TEXT_MAX]);
