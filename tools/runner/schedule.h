/* SPDX-License-Identifier: MIT */
/* Carries out what is left of a plan, and shows how it goes. */
#pragma once

#include "tools/runner/plan.h"

/* How to go about it: the options that `run` and `resume` share. */
struct manner {
	int jobs;
	gboolean fail_fast;
	gboolean quiet;
	gboolean retry_incomplete;
};

#define MANNER_DEFAULTS   \
	{                 \
		.jobs = 1 \
	}

/* Returns the options that fill in @manner, for options_parse(). The caller frees them. */
GOptionEntry *manner_options(struct manner *manner);

bool manner_check(const struct manner *manner, GError **error);

/* Readies a target: this machine's GPU, or the cache for a guest. */
bool schedule_prepare(const struct target *target, GError **error);

/* Returns the names of the run's subtests that are still to be run. The caller unrefs them. */
GPtrArray *schedule_pending(const struct run *run, const struct manner *manner);

/*
 * Runs the pending subtests on prepared targets, saves the results, prints the summary and
 * returns the exit code. After SIGINT, SIGTERM or SIGHUP it does the same, then dies of the signal.
 */
int schedule_execute(struct plan *plan, const struct manner *manner);
