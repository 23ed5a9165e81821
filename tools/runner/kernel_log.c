// SPDX-License-Identifier: MIT
/* Every kernel message of warning level or worse counts, but for the few named here. */
#include "tools/runner/kernel_log.h"

#include <string.h>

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
	/* A busy machine, or the busy host of a guest. */
	"hrtimer: interrupt took",
	"perf: interrupt took too long",
	"sched: RT throttling activated",
	/* Taking processors offline for a suspend. */
	"no longer affine to CPU",
	"Suspending console(s)",
};

/* Before the first process starts, only these subjects are any business of ours. */
static const char *const early_subjects[] = { "i915", "drm", "DMAR", "raphics" };

static bool mentions(const char *line, const char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (strstr(line, words[i]))
			return true;
	return false;
}

static bool is_warning(const char *line, GPtrArray *expected)
{
	if (line[0] == '<' && g_ascii_digit_value(line[1]) > KERN_WARNING_LEVEL)
		return false;

	for (unsigned int i = 0; i < expected->len; i++)
		if (g_regex_match(expected->pdata[i], line, 0, NULL))
			return false;
	return !mentions(line, harmless, G_N_ELEMENTS(harmless));
}

void kernel_log_add(struct trial *trial, const char *line, GPtrArray *expected)
{
	const char *marker = strstr(line, EXPECT_MARKER);

	trial_log(trial, TRIAL_DMESG, "", line);

	if (marker && expected->len < MAX_EXPECTED) {
		GRegex *regex = g_regex_new(marker + strlen(EXPECT_MARKER), G_REGEX_RAW, 0, NULL);

		if (regex)
			g_ptr_array_add(expected, regex);
	}
	if (is_warning(line, expected))
		trial_log(trial, TRIAL_WARNINGS, "", line);

	/* A kernel warns of the processor and the firmware as it boots. */
	if (g_str_has_suffix(line, INIT_MARKER) && g_str_equal(trial->name, NAME_OF_BOOT)) {
		GString *warnings = trial->logs[TRIAL_WARNINGS];
		g_auto(GStrv) early = g_strsplit(warnings->str, "\n", -1);

		g_string_truncate(warnings, 0);
		for (char **each = early; *each; each++)
			if (mentions(*each, early_subjects, G_N_ELEMENTS(early_subjects)))
				trial_log(trial, TRIAL_WARNINGS, "", *each);
	}
}
