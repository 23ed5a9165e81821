// SPDX-License-Identifier: MIT
/* Prints results, and ends a run. */
#include "tools/runner/summary.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/results/groups.h"
#include "tools/results/judgement.h"
#include "tools/runner/rerun.h"

#define MAX_DETAILED 10 /* subtests that are shown with their logs */
#define MAX_LINES    30 /* of each log */
#define MAX_REASONS  20 /* for skips */
#define COLUMNS	     100

#define RED    "\033[1;31m"
#define GREEN  "\033[32m"
#define YELLOW "\033[33m"
#define PLAIN  "\033[m"

static const char *verdict_colour(enum verdict verdict)
{
	if (verdict == VERDICT_PASSED)
		return GREEN;
	if (verdict == VERDICT_SKIPPED)
		return PLAIN;
	return verdict_fails_run(verdict) ? RED : YELLOW;
}

static const char *colour(const char *code)
{
	static int coloured = -1;

	if (coloured < 0)
		coloured = isatty(STDOUT_FILENO) && !g_getenv("NO_COLOR") &&
			   g_strcmp0(g_getenv("TERM"), "dumb") != 0;
	return coloured ? code : "";
}

/* "pass       igt@bind@order (REMARK)", with the run's name in a matrix. */
static char *result_line(const struct run *run, const struct subtest_result *subtest,
			 const char *usual_remark)
{
	g_autofree char *remark = subtest_remark(subtest);
	bool matrix = run->plan->matrix;

	return g_strdup_printf("%s%-10s%s %s%s%s (%s)", colour(verdict_colour(subtest->verdict)),
			       subtest_result_name(subtest), colour(PLAIN), matrix ? run->name : "",
			       matrix ? " " : "", subtest->name, remark ?: usual_remark);
}

void summary_print_result(const struct run *run, const struct subtest_result *subtest,
			  unsigned int done, unsigned int total)
{
	g_autofree char *time = g_strdup_printf("%.2f s", subtest->seconds);
	g_autofree char *line = result_line(run, subtest, time);

	progress_print("[%*u/%u] %s\n", snprintf(NULL, 0, "%u", total), done, total, line);
}

/* Prints the start of a log, or its end. */
static void print_log(const char *title, const char *log, bool end)
{
	g_auto(GStrv) lines = g_strsplit(log, "\n", -1);
	unsigned int count = *log ? g_strv_length(lines) - 1 : 0;
	unsigned int shown = MIN(count, MAX_LINES);
	unsigned int first = end ? count - shown : 0;

	if (count && title)
		printf("  %s:\n", title);
	for (unsigned int i = first; i < first + shown; i++)
		printf("    %s\n", lines[i]);
	if (shown < count)
		printf("    (%u more lines are in " RESULTS_FILE ")\n", count - shown);
}

static void print_other_runs(const struct plan *plan, const struct group *group)
{
	int column = printf("    also on");

	for (unsigned int i = 1; i < group->members->len; i++) {
		const struct run *run = plan->runs->pdata[member_at(group, i)->run];

		if (column + strlen(run->name) >= COLUMNS)
			column = printf("\n           ");
		column += printf(" %s", run->name);
	}
	putchar('\n');
}

/* Prints one subtest, as the first of its runs saw it. @detailed counts those with logs. */
static void print_notable(const struct plan *plan, const struct group *group,
			  unsigned int *detailed)
{
	const struct member *first = member_at(group, 0);
	const struct subtest_result *subtest = first->subtest;
	g_autofree char *claim = plan->igt ? g_strconcat("IGT ", plan->igt, NULL) :
					     g_strconcat("claim ", subtest->claim, NULL);
	g_autofree char *line =
		result_line(plan->runs->pdata[first->run], subtest,
			    is_stand_in(subtest->name) ? "while no subtest was running" : claim);

	printf("%s%s\n", *detailed <= MAX_DETAILED ? "\n" : "", line);
	if (group->members->len > 1)
		print_other_runs(plan, group);
	if (subtest->verdict != VERDICT_FAILED && subtest->verdict != VERDICT_BROKEN) {
		if (*subtest->expected->reason)
			printf("    %s\n", subtest->expected->reason);
	} else if (++*detailed <= MAX_DETAILED) {
		print_log(NULL, subtest->logs[LOG_STDERR], false);
		print_log("kernel warnings", subtest->logs[LOG_WARNINGS], false);
		if (subtest->result == RESULT_TIMEOUT)
			print_log("console", subtest->logs[LOG_CONSOLE], true);
	}
}

static void print_failures(const struct plan *plan, const GPtrArray *all)
{
	static const enum verdict order[] = {
		VERDICT_FAILED,	       VERDICT_UNEXPECTED_PASS, VERDICT_BROKEN,
		VERDICT_KNOWN_FAILURE, VERDICT_FLAKE,		VERDICT_FIXED,
	};
	unsigned int detailed = 0;

	for (size_t each = 0; each < G_N_ELEMENTS(order); each++) {
		g_autoptr(GPtrArray) groups = group_by_name(all, order[each]);

		for (unsigned int i = 0; i < groups->len; i++)
			print_notable(plan, groups->pdata[i], &detailed);
	}
}

static void print_skips(const GPtrArray *all)
{
	g_autoptr(GPtrArray) groups = group_skips(all);
	unsigned int others = 0;

	if (groups->len)
		puts("\nSkipped:");
	for (unsigned int i = 0; i < groups->len; i++) {
		const struct group *group = groups->pdata[i];

		if (i < MAX_REASONS)
			printf("%6u  %s\n", group->members->len, group->key);
		else
			others += group->members->len;
	}
	if (others)
		printf("%6u  for other reasons, which 'gttcheck report' lists\n", others);
}

static void print_counts(const char *title, const unsigned int counts[VERDICT_COUNT])
{
	const char *separator = ": ";

	fputs(title, stdout);
	for (int each = 0; each < VERDICT_COUNT; each++) {
		if (!counts[each] && each != VERDICT_PASSED && each != VERDICT_FAILED)
			continue;
		printf("%s%s%u %s%s", separator,
		       colour(counts[each] ? verdict_colour(each) : PLAIN), counts[each],
		       verdict_words(each, counts[each]), colour(PLAIN));
		separator = ", ";
	}
	putchar('\n');
}

static void print_run(const struct results *results)
{
	const struct facts *facts = &results->facts;
	g_autofree char *title =
		g_strdup_printf("%s (%s%s, Linux %s)", results->name,
				facts->origin == ORIGIN_SIMULATED ? "simulated " : "",
				facts->platform, *facts->kernel ? facts->kernel : "not booted");

	print_counts(title, results->totals);
}

static void print_summary(const struct plan *plan, const GPtrArray *all,
			  const struct judgement *judgement)
{
	print_failures(plan, all);
	print_skips(all);
	putchar('\n');
	for (unsigned int i = 0; i < all->len; i++)
		print_run(all->pdata[i]);
	if (all->len > 1)
		print_counts("In all", judgement->totals);
	puts(judgement->sentence);
}

static void report_troubles(const GPtrArray *all)
{
	for (unsigned int i = 0; i < all->len; i++) {
		const struct results *results = all->pdata[i];

		if (*results->trouble)
			warn_user("%s: %s", results->name, results->trouble);
	}
}

/* A file that cannot be saved is a trouble of the run, as the other files then say too. */
static bool save_all(const struct plan *plan, GPtrArray *all)
{
	g_autoptr(GError) error = NULL;
	bool saved = results_save_junit(all, plan->folder, &error);

	for (unsigned int i = 0; saved && i < all->len; i++)
		saved = results_save(all->pdata[i], ((struct run *)plan->runs->pdata[i])->folder,
				     &error);
	if (saved)
		return true;

	error_report(error);
	for (unsigned int i = 0; i < all->len; i++) {
		struct results *results = all->pdata[i];

		if (!*results->trouble)
			results->trouble = "not all results could be saved";
		results_save(results, ((struct run *)plan->runs->pdata[i])->folder, NULL);
	}
	results_save_junit(all, plan->folder, NULL);
	return false;
}

int summary_conclude(const struct plan *plan)
{
	g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)results_free);
	g_autofree char *folder = shell_word(plan->folder);
	g_autofree char *rerun = NULL;
	struct judgement judgement;
	bool saved;

	for (unsigned int i = 0; i < plan->runs->len; i++)
		g_ptr_array_add(all, run_results(plan->runs->pdata[i]));
	saved = save_all(plan, all);
	judgement = judgement_of(all);

	print_summary(plan, all, &judgement);
	if (saved)
		printf("Results: %s%s\n", plan->folder, plan->matrix ? "" : "/" RESULTS_FILE);
	report_troubles(all);
	if (!saved || judgement.totals[VERDICT_NOT_RUN])
		warn_user("the run is not complete; 'gttcheck resume %s' goes on with it", folder);

	rerun = rerun_command(plan, all);
	if (rerun)
		printf("To rerun the failures:\n  %s\n", rerun);
	return judgement.code;
}
