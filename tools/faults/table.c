// SPDX-License-Identifier: MIT
/* The table of faults, for the terminal and as Markdown. */

#include "tools/common/text.h"
#include "tools/faults/score.h"
#include "tools/runner/catalog.h"

/* A fault that breaks every bind fails a hundred subtests. faults.json has them all. */
#define SUBTESTS_SHOWN 3

/* Returns lines: the subtests behind the verdict and why the first failed, or else the cause. */
static GString *explain(const struct record *record)
{
	static const char *const labels[] = { "", "failed once, not twice: ", "broken set-up: " };
	GString *text = g_string_new(NULL);

	for (int kind = 0; kind < EVIDENCE_KINDS; kind++) {
		GTreeNode *first = g_tree_node_first(record->lines[kind]);
		int count = 0;

		for (GTreeNode *node = g_tree_node_first(record->lines[kind]); node;
		     node = g_tree_node_next(node))
			if (count++ < SUBTESTS_SHOWN)
				g_string_append_printf(text, "%s%s",
						       node == first ? labels[kind] : ", ",
						       subtest_short_name(g_tree_node_key(node)));
		if (count > SUBTESTS_SHOWN)
			g_string_append_printf(text, " and %d more", count - SUBTESTS_SHOWN);
		if (first)
			g_string_append_printf(text, "\n%s\n", (char *)g_tree_node_value(first));
	}
	if (record->verdict < FAULT_UNCONFIRMED)
		g_string_append(text, record->cause);
	return g_string_truncate(text, strlen(g_strchomp(text->str)));
}

static bool is_listed(const struct fault *fault)
{
	return fault->igt_tests || fault->subtests;
}

char *table_line(const struct score *score, const struct fault *fault)
{
	enum fault_verdict verdict = score_verdict(score, fault);
	const struct record *record = score_record(score, fault);
	g_autoptr(GString) why = explain(record);

	if (verdict < FAULT_NOT_LOADED && !record->whole_suite)
		g_string_prepend(why, verdict == FAULT_PENDING ?
					      "the rest of the suite is still to run\n" :
				      is_listed(fault) ? "only the tests listed for it ran\n" :
							 "only the subtests of its claims ran\n");
	g_string_replace(why, "\n", "\n    ", 0);
	return g_strchomp(g_strdup_printf("%-12s %-34s %s", fault_verdict_names[verdict],
					  fault->name, why->str));
}

char *table_totals(const struct score *score, GPtrArray *faults)
{
	unsigned int totals[FAULT_VERDICTS] = { 0 };
	GString *text = g_string_new(NULL);
	const char *separator = ":";

	for (unsigned int i = 0; i < faults->len; i++)
		totals[score_verdict(score, faults->pdata[i])]++;

	g_string_printf(text, "%u fault%s", faults->len, plural(faults->len));
	for (int verdict = FAULT_VERDICTS - 1; verdict >= 0; verdict--) {
		if (!totals[verdict])
			continue;
		g_string_append_printf(text, "%s %u %s", separator, totals[verdict],
				       fault_verdict_names[verdict]);
		separator = ",";
	}
	return g_string_free(text, false);
}

static void append_cell(GString *text, const char *plain)
{
	g_autoptr(GString) cell = g_string_new(plain);

	g_string_replace(cell, "&", "&amp;", 0);
	g_string_replace(cell, "<", "&lt;", 0);
	g_string_replace(cell, "|", "\\|", 0);
	g_string_replace(cell, "\n", "<br>", 0);
	g_string_append_printf(text, " %s |", cell->str);
}

static void append_row(GString *text, const struct score *score, const struct fault *fault)
{
	enum fault_verdict verdict = score_verdict(score, fault);
	const struct record *record = score_record(score, fault);
	g_autoptr(GString) why = explain(record);
	const char *extent = record->whole_suite ? "all" : is_listed(fault) ? "listed" : "claims";

	g_string_append_printf(text, "| %s |", fault->name);
	append_cell(text, fault->kind);
	g_string_append_printf(text, " %s | %s | %s |", fault->guest, fault_verdict_names[verdict],
			       record->fail_fast ? "first" : extent);
	append_cell(text, verdict == FAULT_UNOBSERVABLE ? fault->unobservable : why->str);
	g_string_append_c(text, '\n');
}

static void append_clean_row(GString *text, const char *guest, GTree *results)
{
	g_autoptr(GString) others = g_string_new(NULL);
	unsigned int totals[RESULT_COUNT] = { 0 };

	for (GTreeNode *node = g_tree_node_first(results); node; node = g_tree_node_next(node)) {
		enum result result = GPOINTER_TO_INT(g_tree_node_value(node));

		totals[result]++;
		if (result >= RESULT_WARN)
			g_string_append_printf(others, "%s%s (%s)", others->len ? ", " : "",
					       (char *)g_tree_node_key(node), result_names[result]);
	}
	g_string_append_printf(text, "| %s | %u | %u | %s |\n", guest, totals[RESULT_PASS],
			       totals[RESULT_SKIP], others->len ? others->str : "none");
}

static bool has_caught(const struct score *score, GPtrArray *faults, const char *subtest)
{
	for (unsigned int i = 0; i < faults->len; i++) {
		const struct record *record = score_record(score, faults->pdata[i]);

		if (record && g_tree_lookup(record->lines[CAUGHT_BY], subtest))
			return true;
	}
	return false;
}

static void append_idle(GString *text, const struct score *score, GPtrArray *faults,
			GPtrArray *catalog)
{
	g_autoptr(GString) list = g_string_new(NULL);
	unsigned int failed = 0;

	for (unsigned int i = 0; i < catalog->len; i++) {
		const struct subtest *subtest = catalog->pdata[i];

		if (has_caught(score, faults, subtest->name))
			failed++;
		else
			g_string_append_printf(list, "- %s\n", subtest_short_name(subtest->name));
	}
	g_string_append_printf(text,
			       "\n## Subtests seen to fail\n\n%u of the %u subtests failed "
			       "on some fault.%s%s",
			       failed, catalog->len, list->len ? " These did not:\n\n" : "\n",
			       list->str);
}

char *table_markdown(const struct score *score, GPtrArray *faults, GPtrArray *catalog)
{
	g_autofree char *totals = table_totals(score, faults);
	GString *text = g_string_new(NULL);

	g_string_printf(
		text,
		"# Driver faults\n\n%s.\n\nWritten by `gttcheck faults`, which put each fault into "
		"the i915 of Debian's Linux %s and ran the suite on a simulated GPU.\n\n"
		"Where \"Ran\" says \"claims\", only the subtests of the claims that the fault "
		"breaks were run; where \"listed\", only those named for it; and where \"first\", "
		"the run stopped at the first catch. "
		"Others may catch the fault too.\n\n"
		"| Fault | Kind | Guest | Verdict | Ran | Evidence |\n|---|---|---|---|---|---|\n",
		totals, score->driver);
	for (unsigned int i = 0; i < faults->len; i++)
		if (score_record(score, faults->pdata[i]))
			append_row(text, score, faults->pdata[i]);

	g_string_append(text,
			"\n## The clean driver\n\nOnly the subtests that some fault needed ran.\n\n"
			"| Guest | Passed | Skipped | Failed |\n|---|---|---|---|\n");
	for (GTreeNode *guest = g_tree_node_first(score->clean); guest;
	     guest = g_tree_node_next(guest))
		append_clean_row(text, g_tree_node_key(guest), g_tree_node_value(guest));
	append_idle(text, score, faults, catalog);
	return g_string_free(text, false);
}
