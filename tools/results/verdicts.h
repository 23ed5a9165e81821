/* SPDX-License-Identifier: MIT */
/* results.json, as gttcheck, igt_runner and piglit write it. */
#pragma once

#include "tools/results/facts.h"

#define VERDICTS_NEWEST_VERSION 10
#define VERDICTS_MAX_SUBTESTS	500000

/* What a result comes to. Anything that warned, hung or did not finish has failed. */
enum grade {
	GRADE_PASSED,
	GRADE_FAILED,
	GRADE_KNOWN_FAILURE, /* failed, as the run's lists of failures and flakes foretold */
	GRADE_SKIPPED,
	GRADE_NOT_RUN,
	GRADE_COUNT,
};

/* A string is "" if there is nothing to say. */
struct verdict {
	const char *subtest; /* igt@BINARY@SUBTEST */
	const char *claim;
	const char *result; /* "pass", "dmesg-warn" and so on */
	enum grade grade;
	bool unexpected_pass;
	const char *expected_because; /* the comment on its line in such a list */
	const char *skip_reason;
	/* The logs are kept only for failures. */
	const char *out;
	const char *err;
	const char *kernel_log;
	const char *console;
};

struct verdicts {
	struct facts facts;
	GArray *list; /* struct verdict, by name */
	unsigned int totals[GRADE_COUNT];
	unsigned int unexpected_passes;
};

/* Reads a document. The result is of use only if the document then has no fault. */
struct verdicts *verdicts_read(struct document *doc);
void verdicts_free(struct verdicts *verdicts);

/* Returns the verdict on a subtest, or NULL. */
const struct verdict *verdicts_find(const struct verdicts *verdicts, const char *subtest);

static inline const struct verdict *verdict_at(const struct verdicts *verdicts, unsigned int index)
{
	return &g_array_index(verdicts->list, struct verdict, index);
}

static inline bool grade_is_failure(enum grade grade)
{
	return grade == GRADE_FAILED || grade == GRADE_KNOWN_FAILURE;
}
