/* SPDX-License-Identifier: MIT */
/* The stored runs that the tests of report and compare start from. */
#pragma once

#include "tests/system/support/support.h"

/* Copies a folder of format-1/ into the test's own, as @copy. */
static inline void copy_fixture(const char *name, const char *copy)
{
	run_expecting(0, "mkdir -p '%s' && cp '%s/%s'/* '%s' && chmod -R u+w '%s'", copy,
		      source("tests/system/report/format-1"), name, copy, copy);
}

/* Replaces each @old in a file with @new. There must be one. */
static inline void edit(const char *path, const char *old, const char *new)
{
	g_autoptr(GString) text = g_string_new(read_text(path));

	assert_int_not_equal(g_string_replace(text, old, new, 0), 0);
	write_text(path, text->str);
}
