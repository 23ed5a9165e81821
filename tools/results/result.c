// SPDX-License-Identifier: MIT
/* The rules that lead from results to verdicts. */
#include "tools/results/result.h"

#include <string.h>

#include "lib/protocol.h"

#define IGT_LINE_SKIPPED  "Test requirement: "
#define IGT_LINE_NONE_RAN "No dynamic tests executed."

const char *const result_names[RESULT_COUNT + 1] = {
	[RESULT_NOTRUN] = "notrun",
	[RESULT_PASS] = "pass",
	[RESULT_SKIP] = "skip",
	[RESULT_WARN] = "warn",
	[RESULT_DMESG_WARN] = "dmesg-warn",
	[RESULT_FAIL] = "fail",
	[RESULT_DMESG_FAIL] = "dmesg-fail",
	[RESULT_CRASH] = "crash",
	[RESULT_TIMEOUT] = "timeout",
	[RESULT_INCOMPLETE] = "incomplete",
	[RESULT_ABORT] = "abort",
};

const struct expectation unlisted = { "", "", "" };

bool result_parse(const char *name, enum result *result)
{
	for (*result = 0; *result < RESULT_ABORT; ++*result)
		if (g_str_equal(name, result_names[*result]))
			return true;
	return false;
}

const char *verdict_words(enum verdict verdict, unsigned int count)
{
	static const struct {
		const char *one, *many;
	} words[VERDICT_COUNT] = {
		[VERDICT_PASSED] = { "passed", "passed" },
		[VERDICT_SKIPPED] = { "skipped", "skipped" },
		[VERDICT_FAILED] = { "failed", "failed" },
		[VERDICT_BROKEN] = { "broken", "broken" },
		[VERDICT_KNOWN_FAILURE] = { "known failure", "known failures" },
		[VERDICT_FLAKE] = { "known flake", "known flakes" },
		[VERDICT_UNEXPECTED_PASS] = { "unexpected pass", "unexpected passes" },
		[VERDICT_FIXED] = { "known failure that passed", "known failures that passed" },
		[VERDICT_NOT_RUN] = { "not run", "not run" },
	};

	return count == 1 ? words[verdict].one : words[verdict].many;
}

const char *log_find(const char *log, const char *prefix)
{
	for (const char *at = log; (at = strstr(at, prefix)); at++)
		if (at == log || at[-1] == '\n')
			return at + strlen(prefix);
	return NULL;
}

/*
 * IGT prints the condition that was not met, and maybe an explanation below it. The fixtures of
 * other subtests do so too, so the last one before the result counts.
 */
static const char *find_igt_reason(const char *out)
{
	static const char *const routine[] = {
		"Last errno: ",	    "Test requirement", "Subtest ",
		"Dynamic subtest ", "SKIP (",		"Starting "
	};
	const char *result = g_strrstr(out, ": SKIP (") ?: out + strlen(out);
	const char *condition = g_strrstr_len(out, result - out, IGT_LINE_SKIPPED);
	const char *below = condition ? strchr(condition, '\n') : NULL;
	bool explained = below && g_ascii_isgraph(below[1]);

	for (size_t i = 0; explained && i < G_N_ELEMENTS(routine); i++)
		explained = !g_str_has_prefix(below + 1, routine[i]);
	if (explained)
		return below + 1;
	return condition			? condition + strlen(IGT_LINE_SKIPPED) :
	       log_find(out, IGT_LINE_NONE_RAN) ? IGT_LINE_NONE_RAN :
						  NULL;
}

/*
 * A kernel warning, a complaint from the simulator or a wedged GPU does say something about the
 * driver, so with one of those a failure stands, whatever the subtest says of its set-up.
 */
static const char *find_reason(const struct subtest_result *subtest)
{
	const char *out = subtest->logs[LOG_STDOUT], *err = subtest->logs[LOG_STDERR];

	if (subtest->result == RESULT_SKIP)
		return log_find(out, GTT_LINE_SKIPPED) ?: find_igt_reason(out);
	if (subtest->result != RESULT_FAIL || log_find(err, RUNNER_PREFIX) ||
	    log_find(err, SIMULATOR_PREFIX))
		return NULL;
	return log_find(out, GTT_LINE_BROKEN);
}

/* DRM CI has fewer words for a failure than IGT, so each of its words covers a neighbour. */
static enum result in_drm_ci(enum result result)
{
	switch (result) {
	case RESULT_DMESG_WARN:
		return RESULT_WARN;
	case RESULT_DMESG_FAIL:
		return RESULT_FAIL;
	case RESULT_INCOMPLETE:
		return RESULT_CRASH;
	default:
		return result;
	}
}

static enum verdict find_verdict(const struct subtest_result *subtest)
{
	enum result result = subtest->result, listed;
	bool known_to_fail =
		result_parse(subtest->expected->result, &listed) && listed >= RESULT_WARN;

	if (result == RESULT_NOTRUN)
		return VERDICT_NOT_RUN;
	if (result == RESULT_SKIP)
		return VERDICT_SKIPPED;
	if (subtest->broken)
		return VERDICT_BROKEN;
	if (result == RESULT_PASS && known_to_fail)
		return subtest->expected->shipped ? VERDICT_FIXED : VERDICT_UNEXPECTED_PASS;
	if (result == RESULT_PASS)
		return VERDICT_PASSED;
	if (g_str_equal(subtest->expected->result, EXPECT_FLAKE))
		return VERDICT_FLAKE;
	if (known_to_fail && (listed == result || listed == in_drm_ci(result)))
		return VERDICT_KNOWN_FAILURE;
	return VERDICT_FAILED;
}

void subtest_judge(struct subtest_result *subtest, GStringChunk *strings)
{
	const char *reason = find_reason(subtest);
	g_autofree char *line = reason ? g_strndup(reason, strcspn(reason, "\n")) : NULL;

	subtest->reason = line ? g_string_chunk_insert_const(strings, line) : "";
	subtest->broken = reason && subtest->result == RESULT_FAIL;
	subtest->verdict = find_verdict(subtest);
}

bool subtest_failed(const struct subtest_result *subtest)
{
	return subtest->result >= RESULT_WARN && !subtest->broken;
}

const char *subtest_result_name(const struct subtest_result *subtest)
{
	return subtest->broken ? "broken" : result_names[subtest->result];
}

char *subtest_remark(const struct subtest_result *subtest)
{
	const struct expectation *expected = subtest->expected;
	enum verdict verdict = subtest->verdict;

	if (verdict == VERDICT_SKIPPED || verdict == VERDICT_BROKEN)
		return g_strdup(*subtest->reason ? subtest->reason : NO_REASON);
	if (!*expected->result || verdict == VERDICT_PASSED || verdict == VERDICT_NOT_RUN)
		return NULL;
	if (verdict == VERDICT_FAILED)
		return g_strdup_printf("%s expects %s", expected->source, expected->result);
	return g_strdup_printf("%s, see %s", verdict_words(verdict, 1), expected->source);
}

bool verdict_fails_run(enum verdict verdict)
{
	return verdict == VERDICT_FAILED || verdict == VERDICT_UNEXPECTED_PASS;
}
