// SPDX-License-Identifier: MIT
/* Prints results, and decides the exit code. */
#include "tools/runner/summary.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/runner/output.h"
#include "tools/runner/records.h"

#define MAX_DETAILED 10 /* failures that are shown with their logs */
#define MAX_LINES    30 /* of each log */

#define RED    "\033[1;31m"
#define GREEN  "\033[32m"
#define YELLOW "\033[33m"
#define PLAIN  "\033[m"

static const struct {
	const char *colour;
	const char *one, *many;
} wording[JUDGEMENTS] = {
	[JUDGED_PASSED] = { GREEN, "passed", "passed" },
	[JUDGED_SKIPPED] = { PLAIN, "skipped", "skipped" },
	[JUDGED_FAILED] = { RED, "failed", "failed" },
	[JUDGED_KNOWN_FAILURE] = { YELLOW, "known failure", "known failures" },
	[JUDGED_FLAKE] = { YELLOW, "known flake", "known flakes" },
	[JUDGED_UNEXPECTED_PASS] = { RED, "unexpected pass", "unexpected passes" },
	[JUDGED_FIXED] = { YELLOW, "known failure that passed", "known failures that passed" },
	[JUDGED_NOT_RUN] = { YELLOW, "not run", "not run" },
};

static const char *colour(const char *code)
{
	static int coloured = -1;

	if (coloured < 0)
		coloured = isatty(STDOUT_FILENO) && !g_getenv("NO_COLOR") &&
			   g_strcmp0(g_getenv("TERM"), "dumb") != 0;
	return coloured ? code : "";
}

char *summary_remark(const struct run *run, const char *name)
{
	struct expectation expectation = run_expectation(run, name);
	enum judgement judgement = run_judge(run, name);

	if (judgement == JUDGED_SKIPPED)
		return trial_skip_reason(run_trial(run, name));
	if (!expectation.result || judgement == JUDGED_PASSED || judgement == JUDGED_NOT_RUN)
		return NULL;
	if (judgement == JUDGED_FAILED)
		return g_strdup_printf("%s expects %s", expectation.source, expectation.result);
	return g_strdup_printf("%s, see %s", wording[judgement].one, expectation.source);
}

/* "pass       igt@bind@order", with the run's name in a matrix. */
static char *headline(const struct plan *plan, const struct run *run, const char *name)
{
	return g_strdup_printf("%s%-10s%s %s%s%s", colour(wording[run_judge(run, name)].colour),
			       trial_result_name(trial_result(run_trial(run, name))), colour(PLAIN),
			       plan->matrix ? run->name : "", plan->matrix ? " " : "", name);
}

void summary_print_result(const struct plan *plan, const struct run *run, const char *name,
			  unsigned int done, unsigned int total)
{
	g_autofree char *line = headline(plan, run, name);
	g_autofree char *remark = summary_remark(run, name);

	if (!remark)
		remark = g_strdup_printf("%.2f s", run_trial(run, name)->seconds);
	progress_print("[%*u/%u] %s (%s)\n", snprintf(NULL, 0, "%u", total), done, total, line,
		       remark);
}

/* Prints the start of a log, or its end. */
static void print_log(const char *title, const GString *log, bool end)
{
	g_auto(GStrv) lines = g_strsplit(log->str, "\n", -1);
	unsigned int count = log->len ? g_strv_length(lines) - 1 : 0;
	unsigned int shown = MIN(count, MAX_LINES);
	unsigned int first = end ? count - shown : 0;

	if (count && title)
		printf("  %s:\n", title);
	for (unsigned int i = first; i < first + shown; i++)
		printf("    %s\n", lines[i]);
	if (shown < count)
		printf("    (%u more lines are in " RESULTS_FILE ")\n", count - shown);
}

/* Prints every result that is neither a plain pass nor a skip. @detailed counts the failures. */
static void print_notable(const struct plan *plan, const struct run *run, unsigned int *detailed)
{
	g_autoptr(GPtrArray) names = run_result_names(run);

	for (unsigned int i = 0; i < names->len; i++) {
		const char *name = names->pdata[i];
		const char *claim = json_get_string(run->claims, name, NULL);
		const char *reason = run_expectation(run, name).reason;
		const struct trial *trial = run_trial(run, name);
		enum judgement judgement = run_judge(run, name);
		g_autofree char *line = headline(plan, run, name);
		g_autofree char *remark = summary_remark(run, name);

		if (judgement == JUDGED_PASSED || judgement == JUDGED_SKIPPED ||
		    judgement == JUDGED_NOT_RUN)
			continue;

		if (!remark)
			remark = claim ? g_strconcat("claim ", claim, NULL) :
					 g_strdup("while no subtest was running");
		printf("%s%s (%s)\n", *detailed <= MAX_DETAILED ? "\n" : "", line, remark);
		if (judgement != JUDGED_FAILED && *reason)
			printf("    %s\n", reason);
		if (judgement == JUDGED_FAILED && ++*detailed <= MAX_DETAILED) {
			print_log(NULL, trial->logs[TRIAL_ERR], false);
			print_log("kernel warnings", trial->logs[TRIAL_WARNINGS], false);
			if (trial->reported == TRIAL_TIMEOUT)
				print_log("console", trial->logs[TRIAL_CONSOLE], true);
		}
	}
}

static void print_counts(const char *title, const unsigned int counts[JUDGEMENTS])
{
	const char *separator = ": ";

	fputs(title, stdout);
	for (int each = 0; each < JUDGEMENTS; each++) {
		if (!counts[each] && each != JUDGED_PASSED && each != JUDGED_FAILED)
			continue;
		printf("%s%s%u %s%s", separator,
		       colour(counts[each] ? wording[each].colour : PLAIN), counts[each],
		       counts[each] == 1 ? wording[each].one : wording[each].many, colour(PLAIN));
		separator = ", ";
	}
	putchar('\n');
}

static void print_run(const struct run *run)
{
	g_autofree char *title = g_strdup_printf("%s (%s%s, Linux %s)", run->name,
						 run->simulated ? "simulated " : "", run->platform,
						 run_fact(run, FACT_KERNEL) ?: "not booted");
	unsigned int counts[JUDGEMENTS] = { 0 };

	run_count(run, counts);
	print_counts(title, counts);
}

static void print_summary(const struct plan *plan, const unsigned int counts[JUDGEMENTS])
{
	unsigned int detailed = 0;

	for (unsigned int i = 0; i < plan->runs->len; i++)
		print_notable(plan, plan->runs->pdata[i], &detailed);

	putchar('\n');
	for (unsigned int i = 0; i < plan->runs->len; i++)
		print_run(plan->runs->pdata[i]);
	if (plan->runs->len > 1)
		print_counts("In all", counts);
}

/* Reports what stopped any run. Tells whether nothing did. */
static bool report_troubles(const struct plan *plan)
{
	bool untroubled = true;

	for (unsigned int i = 0; i < plan->runs->len; i++) {
		const struct run *run = plan->runs->pdata[i];

		if (run->trouble)
			warn_user("%s: %s", run->name, run->trouble->message);
		untroubled &= !run->trouble;
	}
	return untroubled;
}

static bool save_all(const struct plan *plan, GError **error)
{
	for (unsigned int i = 0; i < plan->runs->len; i++)
		if (!output_save_results(plan->runs->pdata[i], error))
			return false;
	return output_save_junit(plan, error);
}

int summary_conclude(const struct plan *plan)
{
	g_autofree char *quoted = g_shell_quote(plan->folder);
	const char *folder = strpbrk(plan->folder, " '\"$&;*?()") ? quoted : plan->folder;
	g_autoptr(GError) error = NULL;
	bool saved = save_all(plan, &error);
	unsigned int counts[JUDGEMENTS];
	bool untroubled;

	plan_count(plan, counts);
	print_summary(plan, counts);
	if (saved)
		printf("Results: %s%s\n", plan->folder, plan->matrix ? "" : "/" RESULTS_FILE);

	untroubled = report_troubles(plan);
	if (!saved)
		error_report(error);
	if (!saved || counts[JUDGED_NOT_RUN])
		warn_user("the run is not complete; 'gttcheck resume %s' goes on with it", folder);

	if (counts[JUDGED_FAILED] || counts[JUDGED_UNEXPECTED_PASS])
		return EXIT_FAILED;
	if (!saved || !untroubled || counts[JUDGED_NOT_RUN])
		return EXIT_UNABLE;
	if (counts[JUDGED_PASSED] || counts[JUDGED_FIXED])
		return EXIT_OK;
	warn_user("no subtest passed, so nothing was shown to work");
	return EXIT_UNABLE;
}
