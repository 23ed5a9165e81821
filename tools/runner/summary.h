/* SPDX-License-Identifier: MIT */
/* What the user reads: a line for each result as it comes, and a summary at the end. */
#pragma once

#include "tools/runner/plan.h"

/* Returns why a subtest skipped, or how it stands with the lists; NULL if there is nothing. */
char *summary_remark(const struct run *run, const char *name);

/* Prints one result, which brings the count of results to @done of @total. */
void summary_print_result(const struct plan *plan, const struct run *run, const char *name,
			  unsigned int done, unsigned int total);

/* Saves every file of results, prints the summary, and returns the exit code. */
int summary_conclude(const struct plan *plan);
