/* SPDX-License-Identifier: MIT */
/* The options that `run` and `igt` share, and the way from them to a finished run. */
#pragma once

#include "tools/common/options.h"
#include "tools/runner/schedule.h"
#include "tools/runner/selection.h"

/* Start from all zeroes, but for @igt. */
struct request {
	bool igt; /* the tests are upstream's */
	struct target_options target;
	struct selection selection;
	struct manner manner;
	char **fails;
	char **flakes;
	gboolean no_known_failures;
	gboolean overwrite;
	int timeout;
	char *out;
};

void request_clear(struct request *request);
typedef struct request Request;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

/* @more holds the command's own options, or is NULL. */
bool request_parse(struct request *request, int argc, char **argv, const struct usage *usage,
		   const GOptionEntry *more, GError **error);

/* Fills in @plan, which takes the @targets out of their array. */
bool request_plan(const struct request *request, GPtrArray *targets, GPtrArray *catalog,
		  struct plan *plan, GError **error);

/* Saves the plan, carries it out and returns the exit code. */
int request_execute(const struct request *request, struct plan *plan);
