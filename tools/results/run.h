/* SPDX-License-Identifier: MIT */
/* One run: the results.json, bench.json and map.json of a folder. */
#pragma once

#include "tools/results/bench.h"
#include "tools/results/map.h"
#include "tools/results/verdicts.h"

/* Every string in a run is valid UTF-8, with no control character but newline and tab. */
struct stored_run {
	const char *name;
	bool alone; /* the folder or file that the user named, rather than a folder below it */
	/* Each of these may be NULL, but not both of the first two. */
	struct verdicts *verdicts;
	struct bench_results *bench;
	GArray *map; /* struct map_table */
	GStringChunk *strings;
};

struct stored_run *stored_run_new(void);
/* Takes a struct stored_run, and suits a GPtrArray. */
void stored_run_free(void *data);

/* Reads the text of one of the three files into @run. Its contents tell which it is. */
bool stored_run_parse(struct stored_run *run, const char *file, const char *text, GError **error);

/* As stored_run_parse(), from a file that may be compressed or in UTF-16. */
bool stored_run_load(struct stored_run *run, const char *path, GError **error);

/* The facts of the verdicts, or else those of the benchmarks. */
const struct facts *stored_run_facts(const struct stored_run *run);
