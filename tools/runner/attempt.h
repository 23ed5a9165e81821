/* SPDX-License-Identifier: MIT */
/* One attempt at one subtest: what was logged, and the result that follows. */
#pragma once

#include "tools/results/result.h"

struct attempt {
	char *name;
	enum result reported; /* by the test; RESULT_NOTRUN until it ends */
	bool upstream;	      /* the test is one of IGT's */
	double seconds;
	GString *logs[LOG_KINDS];
};

struct attempt *attempt_new(const char *name);
void attempt_free(struct attempt *attempt);

/* Appends @prefix, @text and a newline to a log. */
void attempt_log(struct attempt *attempt, enum log_kind log, const char *prefix, const char *text);

/*
 * Adds a line of the test's standard error. If it only says that @kernel, a release or NULL, is
 * older than IGT expects, it goes to the standard output and spoils nothing.
 */
void attempt_log_stderr(struct attempt *attempt, const char *line, const char *kernel);

/*
 * Adds a line, "<LEVEL> [SECONDS] TEXT", to the kernel log, and to the warnings if it is one.
 * @expected holds the GRegexes of warnings that this attempt has said it will provoke.
 */
void attempt_log_kernel(struct attempt *attempt, const char *line, GPtrArray *expected);

/* The result once the logs are taken into account: any warning spoils a pass or a skip. */
enum result attempt_result(const struct attempt *attempt);
