/* SPDX-License-Identifier: MIT */
/* The user's choice among the subtests. */
#pragma once

#include <glib.h>

/* The options that choose subtests. Start from all zeroes. */
struct selection {
	char **include;
	char **exclude;
	char **claims;
	char **test_lists;
	char *test_root;
};

/* Returns the options that fill in @selection, for options_parse(). The caller frees them. */
GOptionEntry *selection_options(struct selection *selection);

void selection_clear(struct selection *selection);
typedef struct selection Selection;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Selection, selection_clear)

/*
 * Returns the chosen subtests, which stay the catalog's: in the order of the test lists if there
 * are any, else in the catalog's. To choose none is an error.
 */
GPtrArray *selection_apply(const struct selection *selection, GPtrArray *catalog, GError **error);
