/* SPDX-License-Identifier: MIT */
/* Driver faults, and the files that list them. docs/faults.md describes the format. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "tools/target/target.h"

/* One change to the driver's source. */
struct edit {
	char *file;	/* a .c or .h file, from drivers/gpu/drm/i915 */
	char *function; /* where to look, or NULL for the whole file */
	char *find;
	char *replace;
};

struct fault {
	char *name;
	char *origin; /* "FILE:LINE" of its heading */
	char *kind;
	char **claims;	  /* those that it breaks */
	GRegex *subtests; /* if not NULL, the first round has only these */
	char *platform;
	bool debug; /* only the kernel's checkers, or its fault injection, can show it */
	bool iommu;
	enum board board;
	char *unobservable; /* why no test can notice it, or NULL */
	GPtrArray *edits;
	GPtrArray *igt_tests; /* the names of those that it meets in place of ours, or NULL */
	struct fault *base;   /* those of its edits that its clean driver has too, or NULL */
	char *guest;	      /* "hsw", "snb-debug-iommu-laptop" */
	char *digest;	      /* of all that bears on its verdict: its guest, claims and edits */
};

/* Returns a fault with no edit. */
struct fault *fault_new(const char *name, const char *origin);

/* Returns an empty array that owns the faults put into it. */
GPtrArray *faults_new(void);

/* Adds the faults in @text, the contents of the file @name, to @faults. */
bool faults_parse(GPtrArray *faults, const char *name, const char *text, GError **error);

/* Loads one file, or every *.faults file of a folder in the order of their names. */
GPtrArray *faults_load(const char *path, GError **error);

/* Sets the guest and the digest from the rest. */
void fault_identify(struct fault *fault);

/* Gives each fault the tests that the file @path lists for it, and drops those that it lacks. */
bool faults_pair_with_igt(GPtrArray *faults, const char *path, GError **error);

/* Returns a catalog of all those tests. */
GPtrArray *faults_igt_catalog(GPtrArray *faults);

/*
 * Applies @edit to @source. The text to find must occur exactly once in the edit's function, or
 * file; a space in it stands for any run of white space. Anything else is an input error.
 */
bool edit_apply(const struct edit *edit, GString *source, GError **error);
