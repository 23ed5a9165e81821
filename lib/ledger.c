// SPDX-License-Identifier: MIT
/* Reading the probe's ledger. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/file.h"
#include "lib/ledger.h"
#include "lib/probe.h"

#define LINE_BYTES 64
#define ALL_CLEAN  UINT64_MAX

static int ledger(void)
{
	static int fd = -1;

	if (fd < 0)
		fd = gtt_probe_open_hooked("ledger", "the ledger of flushes needs kprobes");
	return fd;
}

void gtt_ledger_watch(uint64_t id)
{
	gtt_set_up(dprintf(ledger(), "%" PRIx64, id) > 0, "the probe's \"ledger\" refused: %s",
		   strerror(errno));
}

/* The offset of the first line in a range that is not flushed, or ALL_CLEAN. */
static uint64_t first_unflushed(uint64_t offset, uint64_t bytes)
{
	uint64_t end = MIN(offset + bytes, GTT_LEDGER_PAGES * GTT_PAGE), lines[GTT_LEDGER_PAGES];
	ssize_t length = howmany(end, GTT_PAGE) * sizeof(*lines);

	gtt_set_up(pread(ledger(), lines, length, 0) == length,
		   "cannot read the probe's \"ledger\": %s", strerror(errno));
	for (offset -= offset % LINE_BYTES; offset < end; offset += LINE_BYTES)
		if (lines[offset / GTT_PAGE] & GTT_BIT(offset % GTT_PAGE / LINE_BYTES))
			return offset;
	return ALL_CLEAN;
}

bool gtt_is_flushed(const struct gtt_bo *bo)
{
	return first_unflushed(0, bo->size) == ALL_CLEAN;
}

void gtt_assert_range_flushed(const struct gtt_bo *bo, uint64_t offset, uint64_t bytes,
			      const char *reader)
{
	enum gtt_table table = bo->address == GTT_NO_ADDRESS ? GTT_GLOBAL : bo->dev->exec_table;
	uint64_t start = gtt_bo_address(bo, table), line = first_unflushed(offset, bytes);

	if (line != ALL_CLEAN)
		gtt_fail_entry(bo->dev, table, start == GTT_NO_ADDRESS ? start : start + line,
			       "a clflush of that line",
			       "%s may see stale data at byte 0x%" PRIx64
			       " of the object: the driver has not flushed it since it changed",
			       reader, line);
}

void gtt_assert_flushed(const struct gtt_bo *bo, const char *reader)
{
	gtt_assert_range_flushed(bo, 0, bo->size, reader);
}

static uint64_t read_count(const char *key)
{
	uint64_t count;
	char *counts;

	ledger();
	counts = gtt_file_read(GTT_PROBE_DIR "/flushes");
	gtt_set_up(counts, "cannot read the probe's \"flushes\": %s", strerror(errno));
	gtt_require(gtt_find_number(counts, key, &count),
		    "the probe cannot hook this kernel's function for \"%s\"", key);
	free(counts);
	return count;
}

uint64_t gtt_flush_count(enum gtt_flush kind)
{
	static const char *const keys[] = { "aperture=", "chipset=", "all_caches=", "stops=" };

	return read_count(keys[kind]);
}

struct gtt_dirtying gtt_dirtying_count(void)
{
	return (struct gtt_dirtying){ read_count("dirtied="), read_count("unlocked=") };
}
