/* SPDX-License-Identifier: MIT */
/* What the runner's system tests share. */
#pragma once

#include "tests/system/support/support.h"

/* Starts a command line that takes its subtests from unruly.c. */
#define RUN_UNRULY "gttcheck run --test-root '" UNRULY_ROOT "' "

/* Writes the test list "list", of the subtests of unruly.c that @names has between its spaces. */
void write_list(const char *names);

/* Returns a member of the entry for a subtest of unruly.c in FOLDER/results.json, or NULL. */
const char *unruly_field(const char *folder, const char *subtest, const char *key);

/* Likewise for any subtest, by its full name. */
const char *result_field(const char *folder, const char *name, const char *key);

/* Fails unless FOLDER/results.json has just these results, in order: "pass-1=pass fail=fail". */
void assert_results(const char *folder, const char *wanted);

/* Returns the "gttcheck" member of FOLDER/results.json. */
json_object *facts_of(const char *folder);
