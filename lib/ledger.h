/* SPDX-License-Identifier: MIT */
/*
 * The probe's ledger of the driver's flushes. It shows a missing flush every time, where the data
 * would show it only while a line happens to stay in a cache. Skips without kprobes.
 */
#pragma once

#include "lib/expect.h"

/* Of a larger object, the ledger holds this many pages. */
#define GTT_LEDGER_PAGES 64

/* Empty the ledger, and from now on keep it for the pages that are marked with @id. */
void gtt_ledger_watch(uint64_t id);

/* Whether the driver has flushed every cache line of the watched object since it last changed. */
bool gtt_is_flushed(const struct gtt_bo *bo);

/* Fail unless it has. @reader says who depends on that: "the blitter". */
void gtt_assert_flushed(const struct gtt_bo *bo, const char *reader);

/* The same, of the lines that some bytes of the object lie in. */
void gtt_assert_range_flushed(const struct gtt_bo *bo, uint64_t offset, uint64_t bytes,
			      const char *reader);

enum gtt_flush {
	GTT_FLUSH_APERTURE,   /* of the writes that are on their way through the aperture */
	GTT_FLUSH_CHIPSET,    /* of the CPU's write-combining buffers */
	GTT_FLUSH_ALL_CACHES, /* WBINVD */
	GTT_FLUSH_OTHER_CPUS, /* stop_machine(), which is counted whichever process calls it */
};

/* A count that rises with each such flush that the driver makes in a call of this process. */
uint64_t gtt_flush_count(enum gtt_flush kind);

/* Counts that rise when a watched page is marked dirty; and when that is done without its lock. */
struct gtt_dirtying {
	uint64_t all, unlocked;
};

struct gtt_dirtying gtt_dirtying_count(void);
