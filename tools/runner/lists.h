/* SPDX-License-Identifier: MIT */
/* Lists of subtests, in the formats of IGT and of the kernel's DRM CI. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "tools/common/file.h"

#define LIST_MAX_BYTES MIB(16)

/* Searches a subtest's name, spelt with "igt@" as IGT does and without as DRM CI does. */
bool pattern_matches(const GRegex *regex, const char *name);

/*
 * Appends to @listed each subtest of @catalog that the test list @text names, unless it is there
 * already. A line is [igt@]BINARY[@SUBTEST[@DYNAMIC]]; one that names nothing is an error.
 */
bool test_list_parse(const char *file, char *text, GPtrArray *catalog, GPtrArray *listed,
		     GError **error);

/* In order of precedence. */
enum list_kind {
	LIST_SKIPS,  /* patterns of subtests that do not run */
	LIST_FLAKES, /* patterns of subtests whose result does not count */
	LIST_FAILS,  /* NAME,RESULT: subtests that are known to fail */
	LIST_KINDS,
};

/* One line of a list. */
struct rule {
	enum list_kind kind;
	GRegex *regex;	    /* for skips and flakes */
	char *name;	    /* for failures: igt@BINARY@SUBTEST */
	const char *result; /* "skip", "flake", a failure in IGT's words, or NULL for none */
	char *source;	    /* FILE:LINE */
	char *reason;	    /* the comment beside it or just above it, or "" */
	bool shipped;	    /* from our own data/lists */
};

/* Returns an empty array that owns its struct rules. */
GPtrArray *rules_new(void);

/* Appends the rules in @text, which this cuts up, or in the file @path, to @rules. */
bool rules_parse(GPtrArray *rules, enum list_kind kind, const char *file, char *text,
		 GError **error);
bool rules_load(GPtrArray *rules, enum list_kind kind, const char *path, GError **error);

/* Likewise for each of @paths, which may be NULL. Warns of lines that fit no subtest of @catalog.
 */
bool rules_load_users(GPtrArray *rules, enum list_kind kind, char **paths, GPtrArray *catalog,
		      GError **error);

/*
 * Appends the known failures and flakes in @folder that apply to a target. The files are called
 * PLATFORM[-SERIES][-iommu]-{fails,flakes}.txt, where PLATFORM may be "all", and SERIES
 * "since-SERIES[-to-VERSION]". The kernel's @version is such as "6.1.176-1".
 */
bool rules_load_shipped(GPtrArray *rules, const char *folder, const char *platform,
			const char *series, const char *version, bool iommu, GError **error);

/* Whether a list in @folder ends within @series, so that the series cannot stand for a version. */
bool rules_need_version(const char *folder, const char *series);

/* Appends the skips of PLATFORM-beyond-the-model.txt in @folder, likewise. */
bool rules_load_beyond_model(GPtrArray *rules, const char *folder, const char *platform,
			     GError **error);

/* Returns the rule that decides what to expect of the subtest @name, or NULL. */
const struct rule *rules_find(GPtrArray *rules, const char *name);
