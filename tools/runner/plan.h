/* SPDX-License-Identifier: MIT */
/*
 * The plan: all that `gttcheck run` was asked to do, kept in plan.json so that `resume` and
 * `merge` need no options. docs/formats.md describes the file.
 */
#pragma once

#include "tools/runner/run.h"

#define PLAN_FILE   "plan.json"
#define JUNIT_FILE  "junit.xml"
#define PLAN_FORMAT 1

#define MAX_TIMEOUT 86400
#define MAX_SHARDS  10000

struct shard {
	unsigned int index; /* from 1 */
	unsigned int count;
};

struct plan {
	json_object *json;
	char *folder;
	const char *test_root; /* NULL for our own */
	int timeout;
	struct shard shard;
	bool matrix;	 /* there are several targets, each with a folder of its own */
	GPtrArray *runs; /* struct run: those that have subtests in this shard */
};

/* Checks @json, taking a reference, and lays its runs out below @folder. Reads no file. */
struct plan *plan_new(json_object *json, const char *folder, GError **error);

/* Fails, saying what @folder is instead, unless it has a plan. */
bool plan_check_exists(const char *folder, GError **error);

/* Reads the plan in @folder, and the journals of its runs. */
struct plan *plan_load(const char *folder, GError **error);

/* Saves plan.json in the plan's folder. */
bool plan_save(const struct plan *plan, GError **error);

/* Returns the run called @name, or NULL. */
struct run *plan_find_run(const struct plan *plan, const char *name);

/* Adds to @builder the names, relative to the folder, of all that the plan's runs write. */
void plan_list_products(const struct plan *plan, GStrvBuilder *builder);

/* Counts the results of all runs by enum judgement. */
void plan_count(const struct plan *plan, unsigned int counts[JUDGEMENTS]);

void plan_free(struct plan *plan);
typedef struct plan Plan;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)
