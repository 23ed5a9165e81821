/* SPDX-License-Identifier: MIT */
/* What `intel_gtt -d` prints: the GGTT's entries, four to a row. */
#pragma once

#include <glib.h>
#include <stdio.h>

#include "lib/platform.h"
#include "tools/common/file.h"

/* A whole Gen8 table takes 23 MiB, and twice that in UTF-16. */
#define DUMP_MAX_BYTES MIB(128)

#define DUMP_NO_DIRECTORY UINT64_MAX

struct dump {
	uint64_t address; /* that the first entry maps */
	GArray *entries;  /* of uint64_t; at least one row */
	unsigned int entry_bytes;
};

/*
 * Parses @text, which it cuts up in place. Whatever is above the dump is passed over, and so is a
 * shell prompt below it. Errors are input errors: "NAME:LINE: CAUSE".
 */
struct dump *dump_parse(const char *name, char *text, GError **error);
void dump_free(struct dump *dump);

/*
 * Prints the dump decoded, one line for each run of entries that lead to one page or to consecutive
 * pages. On Gen6/7 the entries from the GGTT address @directory on are PDEs.
 */
void dump_print(FILE *out, const struct dump *dump, const struct gtt_platform *platform,
		uint64_t directory);

typedef struct dump Dump;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dump, dump_free)
