/* SPDX-License-Identifier: MIT */
/* The subtests that the conformance binaries offer. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum subtest_kind {
	SUBTEST_OURS,
	SUBTEST_IGT,	  /* upstream's, with no claim, needs or description */
	SUBTEST_IGT_PART, /* a dynamic subtest of one of those, which only a test list can name */
};

struct subtest {
	enum subtest_kind kind;
	char *name; /* igt@BINARY@SUBTEST */
	char *claim;
	char *needs; /* comma-separated */
	char *description;
};

/* Asks every binary in @test_root, or in our own folder if NULL, for its struct subtests. */
GPtrArray *catalog_load(const char *test_root, GError **error);

/* Returns an empty catalog. */
GPtrArray *catalog_new(void);

/* Adds the subtests in the output of `BINARY --list-claims`, which this cuts up, to @catalog. */
bool catalog_add(GPtrArray *catalog, const char *binary, char *listing, GError **error);

/* Adds one of upstream's tests to @catalog, and returns it. */
struct subtest *catalog_add_igt(GPtrArray *catalog, enum subtest_kind kind, const char *name);

/* Returns the binaries that test-list.txt in @root names, for g_strfreev(). */
char **catalog_binaries(const char *root, GError **error);

/* By the number of words after "igt@". Ours always have two. */
enum name_form {
	NAME_INVALID,
	NAME_OF_BINARY,
	NAME_OF_SUBTEST,
	NAME_OF_DYNAMIC_SUBTEST,
};

enum name_form subtest_name_form(const char *name);

/* Returns the BINARY@SUBTEST part of a valid name, which is how DRM CI spells it. */
const char *subtest_short_name(const char *name);

/*
 * Returns "; did you mean 'NAME'?", to be freed, for the subtest or binary that is nearest to
 * @word. If none is near, it names the command that lists them.
 */
char *catalog_suggest(const GPtrArray *catalog, const char *word);
