/* SPDX-License-Identifier: MIT */
/* The user's choice among the subtests. */
#pragma once

#include "tools/runner/plan.h"

/* The options that choose subtests. Start from all zeroes. */
struct selection {
	char **include;
	char **exclude;
	char **claims;
	char **test_lists;
	char *test_root;
	char **skips;
	char *shard;
};

/* Returns the options that fill in @selection, for options_parse(). The caller frees them. */
GOptionEntry *selection_options(struct selection *selection, bool igt);

void selection_clear(struct selection *selection);
typedef struct selection Selection;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Selection, selection_clear)

/*
 * Gives @plan its shard and the chosen subtests: in the order of the test lists if there are any,
 * else in the catalog's. To choose none is an error. The skips stay in it, and go in @rules.
 */
bool selection_apply(const struct selection *selection, GPtrArray *catalog, struct plan *plan,
		     GPtrArray *rules, GError **error);
