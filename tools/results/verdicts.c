// SPDX-License-Identifier: MIT
/* Reads results.json. */
#include "tools/results/verdicts.h"

#include <string.h>

/* Lines that a test binary prints for the runner. */
#define LINE_CLAIM	 "Claim: "
#define LINE_GPU	 "GPU: "
#define LINE_SKIPPED	 "Skipped: "
#define LINE_IGT_SKIPPED "Test requirement: "

enum {
	RESULT_PASS,
	RESULT_SKIP,
	RESULT_NOTRUN,
	RESULT_FIRST_FAILURE,
};

static const char *const results[] = {
	[RESULT_PASS] = "pass",
	[RESULT_SKIP] = "skip",
	[RESULT_NOTRUN] = "notrun",
	"fail",
	"warn",
	"dmesg-warn",
	"dmesg-fail",
	"crash",
	"timeout",
	"incomplete",
	"abort",
	NULL,
};

/* What follows @prefix on the first line of @text that starts with it, up to one of @stops. */
static const char *find_line(struct document *doc, const char *text, const char *prefix,
			     const char *stops)
{
	for (const char *at = text; (at = strstr(at, prefix)); at++) {
		const char *rest = at + strlen(prefix);

		if (at == text || at[-1] == '\n')
			return document_keep(doc, rest, strcspn(rest, stops));
	}
	return "";
}

static enum grade grade_of(int result, const char *expected)
{
	switch (result) {
	case RESULT_PASS:
		return GRADE_PASSED;
	case RESULT_SKIP:
		return GRADE_SKIPPED;
	case RESULT_NOTRUN:
		return GRADE_NOT_RUN;
	default:
		if (!strcmp(expected, results[result]) || !strcmp(expected, "flake"))
			return GRADE_KNOWN_FAILURE;
		return GRADE_FAILED;
	}
}

static bool names_a_failure(const char *expected)
{
	return g_strv_contains(&results[RESULT_FIRST_FAILURE], expected);
}

static void read_logs(struct document *doc, json_object *test, struct verdict *verdict)
{
	verdict->out = document_text(doc, test, "out", OPTIONAL);
	verdict->err = document_text(doc, test, "err", OPTIONAL);
	verdict->console = document_text(doc, test, "console", OPTIONAL);
	verdict->kernel_log = document_text(doc, test, "dmesg", OPTIONAL);
	if (!*verdict->kernel_log)
		verdict->kernel_log = document_text(doc, test, "dmesg-warnings", OPTIONAL);
}

static void read_verdict(struct document *doc, struct verdicts *verdicts, const char *name,
			 json_object *test)
{
	const char *out = json_get_string(test, "out", "");
	const char *expected = document_word(doc, test, "expected", OPTIONAL);
	int result = document_choice(doc, test, "result", results);
	struct verdict verdict = {
		.subtest = document_keep(doc, name, -1),
		.claim = document_word(doc, test, "claim", OPTIONAL),
		.result = results[result],
		.grade = grade_of(result, expected),
		.unexpected_pass = result == RESULT_PASS && names_a_failure(expected),
		.expected_because = document_word(doc, test, "expected-because", OPTIONAL),
		.skip_reason = "",
		.out = "",
		.err = "",
		.kernel_log = "",
		.console = "",
	};

	if (grade_is_failure(verdict.grade))
		read_logs(doc, test, &verdict);
	if (verdict.grade == GRADE_SKIPPED)
		verdict.skip_reason = find_line(doc, out, LINE_SKIPPED, "\n");
	if (verdict.grade == GRADE_SKIPPED && !*verdict.skip_reason)
		verdict.skip_reason = find_line(doc, out, LINE_IGT_SKIPPED, "\n");

	/* Other runners keep these two facts only as part of the output. */
	if (!*verdict.claim)
		verdict.claim = find_line(doc, out, LINE_CLAIM, " \r\n");
	if (!*verdicts->facts.platform)
		verdicts->facts.platform = find_line(doc, out, LINE_GPU, " \r\n");

	g_array_append_val(verdicts->list, verdict);
	verdicts->totals[verdict.grade]++;
	verdicts->unexpected_passes += verdict.unexpected_pass;
}

/* The third word of `uname -a`, which igt_runner keeps at the root and piglit further down. */
static const char *kernel_from_uname(struct document *doc)
{
	json_object *info = json_member(doc->root, "info", json_type_object);
	json_object *system = json_member(info, "system", json_type_object);
	const char *uname =
		json_get_string(doc->root, "uname", json_get_string(system, "uname", ""));
	g_auto(GStrv) words = g_strsplit(uname, " ", 4);

	return g_strv_length(words) > 2 ? document_keep(doc, words[2], -1) : "";
}

static int compare_verdicts(const void *left, const void *right)
{
	const struct verdict *a = left, *b = right;

	return strcmp(a->subtest, b->subtest);
}

struct verdicts *verdicts_read(struct document *doc)
{
	struct verdicts *verdicts = g_new0(struct verdicts, 1);
	json_object *tests;

	verdicts->list = g_array_new(FALSE, FALSE, sizeof(struct verdict));
	document_check_version(doc, doc->root, "results_version", VERDICTS_NEWEST_VERSION);
	verdicts->facts = facts_read(doc);
	if (!*verdicts->facts.kernel)
		verdicts->facts.kernel = kernel_from_uname(doc);

	tests = document_member(doc, doc->root, "tests", json_type_object, REQUIRED);
	if (!tests)
		return verdicts;
	if (json_object_object_length(tests) > VERDICTS_MAX_SUBTESTS)
		document_fail(doc, tests, "more than the limit of %d subtests",
			      VERDICTS_MAX_SUBTESTS);

	json_object_object_foreach(tests, name, test) {
		if (!doc->error && document_member(doc, tests, name, json_type_object, REQUIRED))
			read_verdict(doc, verdicts, name, test);
	}
	g_array_sort(verdicts->list, compare_verdicts);
	return verdicts;
}

void verdicts_free(struct verdicts *verdicts)
{
	if (!verdicts)
		return;
	g_array_unref(verdicts->list);
	g_free(verdicts);
}

const struct verdict *verdicts_find(const struct verdicts *verdicts, const char *subtest)
{
	struct verdict wanted = { .subtest = subtest };
	unsigned int index;

	if (!g_array_binary_search(verdicts->list, &wanted, compare_verdicts, &index))
		return NULL;
	return verdict_at(verdicts, index);
}
