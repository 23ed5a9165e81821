// SPDX-License-Identifier: MIT
/* Keeps the logs of an attempt, and decides which of them spoil its result. */
#include "tools/runner/attempt.h"

#include <string.h>

#include "lib/protocol.h"
#include "tools/common/text.h"
#include "tools/runner/records.h"

/* IGT's way for a test to announce a warning. */
#define EXPECT_MARKER "add ignored dmesg regex: "
#define MAX_EXPECTED  64
#define INIT_MARKER   "] Run /init as init process"

/* Messages that a healthy kernel prints, and that say nothing about the GPU or its driver. */
static const char *const harmless[] = {
	/* Loading the probe or a driver under test, and giving it options. */
	"loading out-of-tree module taints kernel",
	"Setting dangerous option",
	/* The way in which i915's selftests end, once they have passed. */
	"failed with error -25",
	/* IGT gives the selftests of every kernel this parameter. */
	"unknown parameter 'st_userspace_pid' ignored",
	/* IGT looks for its trace buffer there. */
	"Automounting of tracing to debugfs is deprecated",
	/* A busy machine, or the busy host of a guest. */
	"hrtimer: interrupt took",
	"perf: interrupt took too long",
	"sched: RT throttling activated",
	/* An allocation that a test has made fail was one of the leak checker's own. */
	"kmemleak: Cannot allocate a scan area",
	/* Taking processors offline for a suspend. */
	"no longer affine to CPU",
	"Suspending console(s)",
};

/* Before the first process starts, only these subjects are any business of ours. */
static const char *const early_subjects[] = { "i915", "drm", "DMAR", "graphics", "Graphics" };

#define TOO_OLD GTT_LINE_SKIPPED "this IGT needs "

/* IGT's complaints that are no news of the driver: mostly of what none had before a series. */
static const struct {
	const char *text, *series;
	bool fatal; /* the test ends there, before it has tested anything */
} excuses[] = {
	/* i915_pm_rps closes its device twice. */
	{ "Don't attempt to close standard/invalid file descriptor" },
	{ "Failed to read the debugfs i915_pipe", "6.4", true },
	{ "no IN_FORMATS_ASYNC while supporting async flips", "6.16", false },
};

struct attempt *attempt_new(const char *name)
{
	struct attempt *attempt = g_new0(struct attempt, 1);

	attempt->name = g_strdup(name);
	for (int log = 0; log < LOG_KINDS; log++)
		attempt->logs[log] = g_string_new(NULL);
	return attempt;
}

void attempt_free(struct attempt *attempt)
{
	for (int log = 0; log < LOG_KINDS; log++)
		g_string_free(attempt->logs[log], TRUE);
	g_free(attempt->name);
	g_free(attempt);
}

void attempt_log(struct attempt *attempt, enum log_kind log, const char *prefix, const char *text)
{
	g_autofree char *printable = text_printable(text, -1);

	g_string_append(attempt->logs[log], prefix);
	g_string_append(attempt->logs[log], printable);
	g_string_append_c(attempt->logs[log], '\n');
}

void attempt_log_stderr(struct attempt *attempt, const char *line, const char *kernel)
{
	enum log_kind log = LOG_STDERR;

	for (size_t i = 0; kernel && i < G_N_ELEMENTS(excuses); i++) {
		if (!strstr(line, excuses[i].text) ||
		    (excuses[i].series && strverscmp(kernel, excuses[i].series) >= 0))
			continue;
		log = LOG_STDOUT;
		if (excuses[i].fatal)
			attempt_log(attempt, log, TOO_OLD "Linux ", excuses[i].series);
	}
	attempt_log(attempt, log, "", line);
}

/* IGT may explain a skip on its standard error, as with a dump of /proc/meminfo. */
static bool has_complaint(const struct attempt *attempt)
{
	const char *errors = attempt->logs[LOG_STDERR]->str;

	if (attempt->reported == RESULT_SKIP && attempt->upstream)
		return log_find(errors, RUNNER_PREFIX) || log_find(errors, SIMULATOR_PREFIX);
	return *errors;
}

/* Some tests look for the display only after their subtest has run, whose result then stands. */
static enum result result_on_old_kernel(const struct attempt *attempt)
{
	if (g_regex_match_simple("assertion failure function (?!\\w*get_pipe_from_crtc)",
				 attempt->logs[LOG_STDERR]->str, 0, 0))
		return RESULT_FAIL;
	return g_regex_match_simple("^Subtest \\S+: SUCCESS", attempt->logs[LOG_STDOUT]->str,
				    G_REGEX_MULTILINE, 0) ?
		       RESULT_PASS :
		       RESULT_SKIP;
}

enum result attempt_result(const struct attempt *attempt)
{
	bool kernel_warned = attempt->logs[LOG_WARNINGS]->len;

	if (attempt->reported == RESULT_FAIL && kernel_warned)
		return RESULT_DMESG_FAIL;
	if (attempt->reported == RESULT_FAIL && log_find(attempt->logs[LOG_STDOUT]->str, TOO_OLD))
		return result_on_old_kernel(attempt);
	if (attempt->reported != RESULT_PASS && attempt->reported != RESULT_SKIP)
		return attempt->reported;
	if (kernel_warned)
		return RESULT_DMESG_WARN;
	return has_complaint(attempt) ? RESULT_WARN : attempt->reported;
}

static bool mentions(const char *line, const char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (strstr(line, words[i]))
			return true;
	return false;
}

/* Every message of warning level or worse counts, but for the few named above. */
static bool is_warning(const char *line, GPtrArray *expected)
{
	if (line[0] == '<' && g_ascii_digit_value(line[1]) > KERN_WARNING_LEVEL)
		return false;

	for (unsigned int i = 0; i < expected->len; i++)
		if (g_regex_match(expected->pdata[i], line, 0, NULL))
			return false;
	return !mentions(line, harmless, G_N_ELEMENTS(harmless));
}

void attempt_log_kernel(struct attempt *attempt, const char *line, GPtrArray *expected)
{
	const char *marker = strstr(line, EXPECT_MARKER);

	attempt_log(attempt, LOG_DMESG, "", line);

	if (marker && expected->len < MAX_EXPECTED) {
		g_autofree char *pattern = g_strchomp(g_strdup(marker + strlen(EXPECT_MARKER)));
		GRegex *regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);

		if (regex)
			g_ptr_array_add(expected, regex);
	}
	if (is_warning(line, expected))
		attempt_log(attempt, LOG_WARNINGS, "", line);

	/* A kernel warns of the processor and the firmware as it boots. */
	if (strstr(line, INIT_MARKER) && g_str_equal(attempt->name, NAME_OF_BOOT)) {
		GString *warnings = attempt->logs[LOG_WARNINGS];
		g_auto(GStrv) early = g_strsplit(warnings->str, "\n", -1);

		g_string_truncate(warnings, 0);
		for (char **each = early; *each; each++)
			if (mentions(*each, early_subjects, G_N_ELEMENTS(early_subjects)))
				attempt_log(attempt, LOG_WARNINGS, "", *each);
	}
}
