// SPDX-License-Identifier: MIT
/* Judges an attempt at a subtest. */
#include "tools/runner/trial.h"

#include <string.h>

#include "tools/common/text.h"

#define SKIP_PREFIX "Skipped: "

static const char *const result_names[TRIAL_RESULTS] = {
	[TRIAL_NOTRUN] = "notrun",
	[TRIAL_PASS] = "pass",
	[TRIAL_SKIP] = "skip",
	[TRIAL_WARN] = "warn",
	[TRIAL_DMESG_WARN] = "dmesg-warn",
	[TRIAL_FAIL] = "fail",
	[TRIAL_DMESG_FAIL] = "dmesg-fail",
	[TRIAL_CRASH] = "crash",
	[TRIAL_TIMEOUT] = "timeout",
	[TRIAL_INCOMPLETE] = "incomplete",
};

struct trial *trial_new(const char *name)
{
	struct trial *trial = g_new0(struct trial, 1);

	trial->name = g_strdup(name);
	for (int log = 0; log < TRIAL_LOGS; log++)
		trial->logs[log] = g_string_new(NULL);
	return trial;
}

void trial_free(struct trial *trial)
{
	for (int log = 0; log < TRIAL_LOGS; log++)
		g_string_free(trial->logs[log], TRUE);
	g_free(trial->name);
	g_free(trial);
}

void trial_log(struct trial *trial, enum trial_log log, const char *prefix, const char *text)
{
	g_autofree char *printable = text_printable(text, -1);

	g_string_append(trial->logs[log], prefix);
	g_string_append(trial->logs[log], printable);
	g_string_append_c(trial->logs[log], '\n');
}

enum trial_result trial_result(const struct trial *trial)
{
	bool kernel_warned = trial->logs[TRIAL_WARNINGS]->len;

	if (trial->reported == TRIAL_FAIL && kernel_warned)
		return TRIAL_DMESG_FAIL;
	if (trial->reported != TRIAL_PASS && trial->reported != TRIAL_SKIP)
		return trial->reported;
	if (kernel_warned)
		return TRIAL_DMESG_WARN;
	return trial->logs[TRIAL_ERR]->len ? TRIAL_WARN : trial->reported;
}

char *trial_skip_reason(const struct trial *trial)
{
	const char *line = g_strrstr(trial->logs[TRIAL_OUT]->str, SKIP_PREFIX);

	if (!line)
		return g_strdup("no reason given");
	line += strlen(SKIP_PREFIX);
	return g_strndup(line, strcspn(line, "\n"));
}

const char *trial_result_name(enum trial_result result)
{
	return result_names[result];
}

bool trial_result_parse(const char *name, enum trial_result *result)
{
	for (*result = 0; *result < TRIAL_RESULTS; ++*result)
		if (g_str_equal(name, result_names[*result]))
			return true;
	return false;
}

/* DRM CI has fewer words for a failure than IGT, so each of its words covers a neighbour. */
static enum trial_result in_drm_ci(enum trial_result result)
{
	switch (result) {
	case TRIAL_DMESG_WARN:
		return TRIAL_WARN;
	case TRIAL_DMESG_FAIL:
		return TRIAL_FAIL;
	case TRIAL_INCOMPLETE:
		return TRIAL_CRASH;
	default:
		return result;
	}
}

enum judgement trial_judge(const struct trial *trial, const struct expectation *expectation)
{
	enum trial_result result = trial_result(trial), expected;
	const char *listed = expectation->result ?: "";
	bool known_to_fail = trial_result_parse(listed, &expected) && expected != TRIAL_SKIP;

	if (result == TRIAL_NOTRUN)
		return JUDGED_NOT_RUN;
	if (result == TRIAL_SKIP)
		return JUDGED_SKIPPED;
	if (result == TRIAL_PASS && known_to_fail)
		return expectation->shipped ? JUDGED_FIXED : JUDGED_UNEXPECTED_PASS;
	if (result == TRIAL_PASS)
		return JUDGED_PASSED;
	if (g_str_equal(listed, EXPECT_FLAKE))
		return JUDGED_FLAKE;
	if (known_to_fail && (expected == result || expected == in_drm_ci(result)))
		return JUDGED_KNOWN_FAILURE;
	return JUDGED_FAILED;
}

bool judgement_is_bad(enum judgement judgement)
{
	return judgement == JUDGED_FAILED || judgement == JUDGED_UNEXPECTED_PASS;
}

bool trial_is_stand_in(const char *name)
{
	return g_str_equal(name, NAME_OF_BOOT) || g_str_equal(name, NAME_OF_BETWEEN);
}
