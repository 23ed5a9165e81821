/* SPDX-License-Identifier: MIT */
/* Driver faults, and the files that list them. docs/faults.md describes the format. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* One change to the driver's source. */
struct edit {
	char *file;	/* a .c file, from drivers/gpu/drm/i915 */
	char *function; /* where to look, or NULL for the whole file */
	char *find;
	char *replace;
};

struct fault {
	char *name;
	char *origin; /* "FILE:LINE" of its heading */
	char *kind;
	char **claims; /* those that it breaks */
	char *platform;
	bool iommu;
	char *unobservable; /* why no test can notice it, or NULL */
	GPtrArray *edits;
};

/* Returns an empty array that owns the faults put into it. */
GPtrArray *faults_new(void);

/* Adds the faults in @text, the contents of the file @name, to @faults. */
bool faults_parse(GPtrArray *faults, const char *name, const char *text, GError **error);

/* Loads one file, or every *.faults file of a folder in the order of their names. */
GPtrArray *faults_load(const char *path, GError **error);

/* Returns a digest of all that decides how @fault fares: its edits, claims and guest. */
char *fault_digest(const struct fault *fault);

/* Returns the name of the guest that @fault needs: "hsw", "snb-iommu". */
char *fault_guest(const struct fault *fault);
