// SPDX-License-Identifier: MIT
/* The sections that list subtests: failures, skips, and the runs with all their results. */
#include <string.h>

#include "tools/report/sections.h"

/* Later failures start folded, so that a wedged GPU does not bury the rest of the page. */
#define UNFOLDED_FAILURES 5

void section_open_run(struct page *page, const struct stored_run *run, const struct facts *facts,
		      bool unfolded)
{
	g_autofree char *description = facts_describe(facts);

	page_add(page, "<details%s><summary><b>%s</b> <span class=\"muted\">%s</span></summary>\n",
		 unfolded ? " open" : "", run->name, description);
}

static void add_result(struct page *page, const struct verdict *verdict)
{
	page_add(page, "<span class=\"tag %s\">%s%s</span>", grade_looks[verdict->grade].style,
		 verdict->result, verdict->grade == GRADE_KNOWN_FAILURE ? ", as expected" : "");
	if (verdict->unexpected_pass)
		page_add(page, " <span class=\"tag odd\">listed as failing</span>");
}

static void add_failures(struct page *page, const GPtrArray *runs, enum grade grade)
{
	unsigned int shown = 0;

	for (unsigned int r = 0; r < runs->len; r++) {
		const struct stored_run *run = runs->pdata[r];

		for (unsigned int i = 0; run->verdicts && i < run->verdicts->list->len; i++) {
			const struct verdict *verdict = verdict_at(run->verdicts, i);
			bool unfolded = grade == GRADE_FAILED && shown < UNFOLDED_FAILURES;

			if (verdict->grade != grade)
				continue;
			page_add(page, "<details id=\"" FAILURE_ID "\"%s><summary>", r, i,
				 unfolded ? " open" : "");
			add_result(page, verdict);
			page_add(
				page,
				" <code>%s</code> <span class=\"muted\">on %s%s%s</span></summary>\n",
				verdict->subtest, run->name, *verdict->claim ? ", claim " : "",
				verdict->claim);
			page_add_logs(page, verdict);
			page_add(page, "</details>\n");
			shown++;
		}
	}
}

void section_failures(struct page *page, const GPtrArray *runs)
{
	add_failures(page, runs, GRADE_FAILED);
	add_failures(page, runs, GRADE_KNOWN_FAILURE);
}

static int compare_reasons(const void *left, const void *right)
{
	const struct verdict *a = *(void *const *)left, *b = *(void *const *)right;

	return strcmp(a->skip_reason, b->skip_reason);
}

static void add_skips(struct page *page, const struct verdicts *verdicts)
{
	g_autoptr(GPtrArray) skips = g_ptr_array_new();

	for (unsigned int i = 0; i < verdicts->list->len; i++)
		if (verdict_at(verdicts, i)->grade == GRADE_SKIPPED)
			g_ptr_array_add(skips, (void *)verdict_at(verdicts, i));
	g_ptr_array_sort(skips, compare_reasons);

	page_add(page, "<div class=\"scroll\"><table class=\"halves\">\n"
		       "<thead><tr><th>Reason</th><th>Subtests</th></tr></thead>\n");
	for (unsigned int i = 0; i < skips->len; i++) {
		const struct verdict *verdict = skips->pdata[i];
		void **at = &skips->pdata[i];

		if (!i || compare_reasons(at - 1, at))
			page_add(page, "<tr><td>%s</td><td>",
				 *verdict->skip_reason ? verdict->skip_reason : "No reason given");
		page_add(page, "<code>%s</code><br>\n", verdict->subtest);
		if (i + 1 == skips->len || compare_reasons(at, at + 1))
			page_add(page, "</td></tr>\n");
	}
	page_add(page, "</table></div>\n");
}

void section_skips(struct page *page, const GPtrArray *runs)
{
	for (unsigned int i = 0; i < runs->len; i++) {
		const struct stored_run *run = runs->pdata[i];

		if (!run->verdicts || !run->verdicts->totals[GRADE_SKIPPED])
			continue;
		section_open_run(page, run, &run->verdicts->facts, runs->len == 1);
		add_skips(page, run->verdicts);
		page_add(page, "</details>\n");
	}
}

static void add_subtests(struct page *page, const struct verdicts *verdicts)
{
	page_add(page, "<div class=\"scroll\"><table>\n"
		       "<thead><tr><th>Subtest</th><th>Claim</th><th>Result</th></tr></thead>\n");
	for (unsigned int i = 0; i < verdicts->list->len; i++) {
		const struct verdict *verdict = verdict_at(verdicts, i);

		page_add(page, "<tr><td><code>%s</code></td><td>%s</td><td>", verdict->subtest,
			 verdict->claim);
		add_result(page, verdict);
		page_add(page, "</td></tr>\n");
	}
	page_add(page, "</table></div>\n");
}

static void add_run(struct page *page, const struct stored_run *run)
{
	const struct facts *facts = stored_run_facts(run);

	section_open_run(page, run, facts, false);
	page_add(page, "<p>");
	for (int grade = 0; run->verdicts && grade < GRADE_COUNT; grade++)
		if (run->verdicts->totals[grade])
			page_add(page, "<span class=\"tag %s\">%u %s</span> ",
				 grade_looks[grade].style, run->verdicts->totals[grade],
				 grade_looks[grade].words);
	if (*facts->device_id)
		page_add(page, "PCI device %s. ", facts->device_id);
	if (*facts->timing)
		page_add(page, "Simulated timing: <code>%s</code>. ", facts->timing);
	if (*facts->version)
		page_add(page, "Run by gttcheck %s.", facts->version);
	page_add(page, "</p>\n");
	if (run->verdicts)
		add_subtests(page, run->verdicts);
	page_add(page, "</details>\n");
}

void section_runs(struct page *page, const GPtrArray *runs)
{
	for (unsigned int i = 0; i < runs->len; i++)
		add_run(page, runs->pdata[i]);
}
