/* SPDX-License-Identifier: MIT */
/*
 * The plan: all that `gttcheck run` or `igt` was asked to do, kept in plan.json so that `resume`
 * and `merge` need no options. docs/formats.md describes the file.
 */
#pragma once

#include "tools/common/outdir.h"
#include "tools/runner/run.h"

#define DEFAULT_TIMEOUT	  60
#define DEBUG_TIMEOUT	  600 /* the checkers make a kernel several times slower */
#define IGT_TIMEOUT	  360
#define IGT_DEBUG_TIMEOUT 1800
#define MAX_TIMEOUT	  86400
#define MAX_SHARDS	  10000

#define RERUN_FILE "rerun.txt" /* a test list of the failures, if there are many */

struct shard {
	unsigned int index; /* from 1 */
	unsigned int count;
};

struct plan {
	const char *version;   /* of the gttcheck that made it */
	const char *igt;       /* the version of IGT, if the tests are upstream's; else NULL */
	const char *test_root; /* NULL for our own tests, or for Debian's IGT */
	int timeout;
	bool no_known_failures;
	struct shard shard;
	GPtrArray *subtests; /* their names, in running order */
	GHashTable *claims;  /* from those names */
	GPtrArray *all_runs; /* struct run, one for each target */
	GStringChunk *strings;

	/* These follow from the others, and from where the plan is. */
	GPtrArray *runs; /* those that have subtests in this shard */
	bool matrix;	 /* there are several targets, each with a folder of its own */
	const char *folder;
};

struct plan *plan_new(void);
void plan_free(struct plan *plan);
typedef struct plan Plan;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

/* Returns a copy of @text that lasts as long as the plan, or NULL for NULL. */
const char *plan_keep(const struct plan *plan, const char *text);

void plan_add_subtest(struct plan *plan, const char *name, const char *claim);

/* Adds a run, which takes @target, for the caller to fill in. */
struct run *plan_add_run(struct plan *plan, const char *name, struct target *target);

/* The seconds that a subtest gets unless the user says otherwise. */
int plan_default_timeout(const struct plan *plan, bool debug);

/* Chooses the shard of a plan that has all its runs and subtests. */
bool plan_divide(struct plan *plan, struct shard shard, GError **error);

/* Reads the text of the plan.json called @file. */
struct plan *plan_parse(const char *file, const char *text, GError **error);

/* Fails, saying what @folder is instead, unless it has a plan. */
bool plan_check_exists(const char *folder, GError **error);

/* Reads the plan in @folder. */
struct plan *plan_load(const char *folder, GError **error);

/* Reads the journals of its runs. */
bool plan_load_journals(struct plan *plan, GError **error);

/*
 * Opens the output folder @path (NULL: a new one) as outdir_open() does, and saves the plan there.
 * With @overwrite, all that an earlier plan wrote there goes too.
 */
struct outdir *plan_save(struct plan *plan, const char *path, bool overwrite, GError **error);

/* Returns the run of this shard that is called @name, or NULL. */
struct run *plan_find_run(const struct plan *plan, const char *name);
