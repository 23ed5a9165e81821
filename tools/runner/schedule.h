/* SPDX-License-Identifier: MIT */
/* Carries out what is left of a plan, and shows how it goes. */
#pragma once

#include "tools/runner/plan.h"

/* The value of @jobs without --jobs: as many guests as there are processors and work for. */
#define JOBS_AS_FIT G_MININT

/* How to go about it: the options that `run` and `resume` share. */
struct manner {
	int jobs;
	gboolean fail_fast;
	gboolean quiet;
	gboolean verbose;
	gboolean retry_incomplete;
};

/* Returns the options that fill in @manner, for options_parse(). The caller frees them. */
GOptionEntry *manner_options(struct manner *manner);

bool manner_check(const struct manner *manner, GError **error);

/* Readies each target that has subtests left: this machine's GPU, or the cache for a guest. */
bool schedule_prepare(const struct plan *plan, const struct manner *manner, GError **error);

/*
 * Runs the pending subtests on prepared targets, saves the results, prints the summary and
 * returns the exit code. After SIGINT, SIGTERM or SIGHUP it does the same, then dies of the signal.
 */
int schedule_execute(struct plan *plan, const struct manner *manner);
