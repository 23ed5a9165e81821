/* SPDX-License-Identifier: MIT */
/* Upstream IGT's tests: Debian's package of them, unpacked into the cache, or the user's build. */
#pragma once

#include <glib.h>
#include <stdbool.h>

struct igt {
	char *tests;	     /* the folder with the binaries and test-list.txt */
	char **environment;  /* NAME=VALUE settings by which they find their files */
	char *fast_feedback; /* the list that Intel's CI runs on every patch, or NULL */
	char *version;
};

/*
 * Finds the tests in or below @root: a source tree, its build folder or an installation. With
 * NULL they are Debian's, which are downloaded on first use.
 */
struct igt *igt_find(const char *root, GError **error);

void igt_free(struct igt *igt);
typedef struct igt Igt;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Igt, igt_free)

/*
 * Returns a catalog of the tests. If the driver of one of @targets has selftests, each of their
 * groups is a subtest of its own, such as igt@i915_selftest@live@gtt.
 */
GPtrArray *igt_catalog(const struct igt *igt, const GPtrArray *targets, GError **error);
