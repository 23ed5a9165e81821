/* SPDX-License-Identifier: MIT */
/* One attempt at one subtest: what was logged, the result, and how that compares with the lists. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* IGT's results, but for "abort", which piglit cannot read. */
enum trial_result {
	TRIAL_NOTRUN,
	TRIAL_PASS,
	TRIAL_SKIP,
	TRIAL_WARN,
	TRIAL_DMESG_WARN,
	TRIAL_FAIL,
	TRIAL_DMESG_FAIL,
	TRIAL_CRASH,
	TRIAL_TIMEOUT,
	TRIAL_INCOMPLETE,
	TRIAL_RESULTS,
};

enum trial_log {
	TRIAL_OUT,
	TRIAL_ERR, /* with the simulator's complaints and the runner's notes */
	TRIAL_DMESG,
	TRIAL_WARNINGS, /* the part of the kernel log that spoils a result */
	TRIAL_CONSOLE,
	TRIAL_LOGS,
};

struct trial {
	char *name;
	enum trial_result reported; /* by the test; TRIAL_NOTRUN until it ends */
	double seconds;
	GString *logs[TRIAL_LOGS];
};

/* Stand-ins that take the blame for what goes wrong while no subtest is running. */
#define NAME_OF_BOOT	"igt@runner@boot"
#define NAME_OF_BETWEEN "igt@runner@between-subtests"

#define EXPECT_SKIP  "skip"
#define EXPECT_FLAKE "flake"

/* What a list says of a subtest. */
struct expectation {
	const char
		*result; /* EXPECT_SKIP, EXPECT_FLAKE or the name of a result; NULL if unlisted */
	const char *source; /* FILE:LINE */
	const char *reason;
	bool shipped;
};

enum judgement {
	JUDGED_PASSED,
	JUDGED_SKIPPED,
	JUDGED_FAILED,
	JUDGED_KNOWN_FAILURE,
	JUDGED_FLAKE,
	JUDGED_UNEXPECTED_PASS,
	JUDGED_FIXED, /* passed, though our own lists know it to fail: news, but no error */
	JUDGED_NOT_RUN,
	JUDGEMENTS,
};

struct trial *trial_new(const char *name);
void trial_free(struct trial *trial);

/* Appends @prefix, @text and a newline to a log. */
void trial_log(struct trial *trial, enum trial_log log, const char *prefix, const char *text);

/* The result once the logs are taken into account: any warning spoils a pass or a skip. */
enum trial_result trial_result(const struct trial *trial);

/* Returns the reason that a skipped subtest gave. The caller frees it. */
char *trial_skip_reason(const struct trial *trial);

const char *trial_result_name(enum trial_result result);
bool trial_result_parse(const char *name, enum trial_result *result);

enum judgement trial_judge(const struct trial *trial, const struct expectation *expectation);

/* Tells whether a judgement makes the run fail. */
bool judgement_is_bad(enum judgement judgement);

/* Tells whether @name is that of a stand-in. */
bool trial_is_stand_in(const char *name);
