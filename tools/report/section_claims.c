// SPDX-License-Identifier: MIT
/* The table of claims against runs. */
#include <string.h>

#include "lib/claims.h"
#include "lib/platform.h"
#include "tools/report/sections.h"
#include "tools/report/standing.h"

#define NO_CLAIM "(none named)"

const struct look verdict_looks[VERDICT_COUNT] = {
	[VERDICT_PASSED] = { "good", "✓" },	    [VERDICT_SKIPPED] = { "idle", "–" },
	[VERDICT_FAILED] = { "bad", "✗" },	    [VERDICT_BROKEN] = { "odd", "∅" },
	[VERDICT_KNOWN_FAILURE] = { "odd", "!" },   [VERDICT_FLAKE] = { "odd", "~" },
	[VERDICT_UNEXPECTED_PASS] = { "bad", "↑" }, [VERDICT_FIXED] = { "odd", "✓" },
	[VERDICT_NOT_RUN] = { "odd", "?" },
};

const struct look answer_looks[ANSWER_VERDICTS] = {
	[ANSWER_HOLDS] = { "good", "✓", "holds" },
	[ANSWER_FAILS] = { "odd", "✗", "does not hold" },
	[ANSWER_NEEDS_SILICON] = { "idle", "○", "needs silicon" },
	[ANSWER_NO_DIFFERENCE] = { "idle", "=", "no difference" },
	[ANSWER_NOT_MEASURED] = { "idle", "–", "not tested" },
};

struct table {
	struct page *page;
	const GPtrArray *runs;
	GPtrArray *columns; /* for each run, a hash of claim -> struct tally */
	GTree *claims;	    /* all that any subtest names */
	GPtrArray *rows;    /* the claims shown so far */
	bool any_bench;
};

static int compare_names(const void *a, const void *b)
{
	return strcmp(a, b);
}

static void add_claim_name(void *claim, void *tally, void *claims)
{
	g_tree_insert(claims, claim, claim);
}

static const char *platform_of(const struct table *table, unsigned int column)
{
	return stored_run_facts(table->runs->pdata[column])->platform;
}

static bool starts_platform(const struct table *table, unsigned int column)
{
	return !column || strcmp(platform_of(table, column), platform_of(table, column - 1)) != 0;
}

static const char *edge(const struct table *table, unsigned int column)
{
	return starts_platform(table, column) ? " first" : "";
}

static bool has_room(const struct table *table)
{
	return table->runs->len <= FEW_RUNS;
}

static void add_platform_head(struct table *table, unsigned int column)
{
	const char *name = platform_of(table, column);
	const struct gtt_platform *platform = gtt_platform_by_name(name);
	unsigned int span = 1;

	while (column + span < table->runs->len && !starts_platform(table, column + span))
		span++;
	page_add(table->page, "<th class=\"first\" colspan=\"%u\" title=\"%s\">%s</th>", span,
		 platform ? platform->title : "", *name ? name : "unknown");
}

static char *short_label(const struct stored_run *run)
{
	const struct facts *facts = stored_run_facts(run);
	g_autofree char *series = series_of_release(facts->kernel);

	return g_strconcat(series, facts->debug ? " debug" : "",
			   *series && facts->iommu ? " IOMMU" : "", *facts->board ? " " : "",
			   facts->board, NULL);
}

/* The kernel and the IOMMU, where those tell the run from the others of its platform. */
static char *column_label(const struct table *table, unsigned int column)
{
	const struct stored_run *run = table->runs->pdata[column];
	g_autofree char *label = short_label(run);

	for (unsigned int i = 0; *label && i < table->runs->len; i++) {
		g_autofree char *other = short_label(table->runs->pdata[i]);

		if (i != column && g_str_equal(label, other) &&
		    g_str_equal(platform_of(table, i), platform_of(table, column)))
			*label = '\0';
	}
	return g_strdup(*label ? label : run->name);
}

static void add_run_head(struct table *table, unsigned int column)
{
	const struct stored_run *run = table->runs->pdata[column];
	g_autofree char *description = facts_describe(stored_run_facts(run));
	g_autofree char *label = column_label(table, column);

	page_add(table->page, "<th class=\"run%s\" title=\"%s: %s\"><span>%s</span></th>",
		 edge(table, column), run->name, description, label);
}

static void add_head(struct table *table)
{
	page_add(table->page, "<thead><tr><th class=\"claim\" rowspan=\"2\"></th>");
	for (unsigned int column = 0; column < table->runs->len; column++)
		if (starts_platform(table, column))
			add_platform_head(table, column);
	page_add(table->page, "</tr>\n<tr>");
	for (unsigned int column = 0; column < table->runs->len; column++)
		add_run_head(table, column);
	page_add(table->page, "</tr></thead>\n");
}

static void add_tally(struct table *table, unsigned int column, const struct tally *tally)
{
	const struct stored_run *run = table->runs->pdata[column];
	enum verdict verdict = tally_verdict(tally);
	const struct look *look = &verdict_looks[verdict];
	bool linked = verdict >= VERDICT_FAILED && verdict <= VERDICT_UNEXPECTED_PASS;
	struct page *page = table->page;
	unsigned int total = 0;

	page_add(page, "<td class=\"%s%s\" title=\"%s", look->style, edge(table, column),
		 run->name);
	for (int each = 0; each < VERDICT_COUNT; each++) {
		total += tally->counts[each];
		if (tally->counts[each])
			page_add(page, ", %u %s", tally->counts[each],
				 verdict_words(each, tally->counts[each]));
	}
	page_add(page, "\">");

	if (linked)
		page_add(page, "<a href=\"#" FAILURE_ID "\">", column, tally->first[verdict]);
	page_add(page, "%s", look->sign);
	if (has_room(table))
		page_add(page, " %u", tally->counts[verdict]);
	if (has_room(table) && total > tally->counts[verdict])
		page_add(page, "/%u", total);
	if (linked)
		page_add(page, "</a>");
	page_add(page, "</td>");
}

static const char *why_untested(const struct table *table, unsigned int column, const char *claim)
{
	return claim_why_untested(table->runs->pdata[column], claim,
				  g_hash_table_lookup(table->columns->pdata[column], claim));
}

static void add_cell(struct table *table, unsigned int column, const char *claim)
{
	const struct stored_run *run = table->runs->pdata[column];
	const struct tally *tally = g_hash_table_lookup(table->columns->pdata[column], claim);
	const struct answer *answer = run->bench ? bench_find_answer(run->bench, claim) : NULL;
	const char *why = why_untested(table, column, claim);

	if (why)
		page_add(table->page, "<td class=\"idle%s\" title=\"%s, not tested: %s\">%s</td>",
			 edge(table, column), run->name, why,
			 answer_looks[ANSWER_NOT_MEASURED].sign);
	else if (answer && (!tally || tally_verdict(tally) < VERDICT_FAILED))
		page_add(table->page, "<td class=\"%s%s\" title=\"%s\">%s</td>",
			 answer_looks[answer->verdict].style, edge(table, column), answer->sentence,
			 answer_looks[answer->verdict].sign);
	else
		add_tally(table, column, tally);
}

/* Says in a line for each reason where @claim was not tested, since a phone cannot point. */
static void add_reasons(struct table *table, const char *claim, const char *label)
{
	g_autoptr(GHashTable) said = g_hash_table_new(g_str_hash, g_str_equal);

	for (unsigned int first = 0; first < table->runs->len; first++) {
		g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(unsigned int));
		const char *why = why_untested(table, first, claim);
		g_autofree char *names = NULL;

		if (!why || !g_hash_table_add(said, (char *)why))
			continue;
		for (unsigned int column = first; column < table->runs->len; column++)
			if (!g_strcmp0(why, why_untested(table, column, claim)))
				g_array_append_val(columns, column);
		names = columns->len < table->runs->len ? name_runs(table->runs, columns) : NULL;
		page_add(table->page, "<div class=\"why\">");
		if (label)
			page_add(table->page, "<code>%s</code> ", label);
		page_add(table->page, "Not tested%s%s: %s</div>", names ? " on " : "", names ?: "",
			 why);
	}
}

static void add_row(struct table *table, const char *claim, const char *statement)
{
	page_add(table->page, "<tr><th class=\"claim\" scope=\"row\" title=\"%s\"><code>%s</code>",
		 statement, *claim ? claim : NO_CLAIM);
	if (has_room(table)) {
		page_add(table->page, " <div>%s", statement);
		add_reasons(table, claim, NULL);
		page_add(table->page, "</div>");
	}
	page_add(table->page, "</th>");
	for (unsigned int column = 0; column < table->runs->len; column++)
		add_cell(table, column, claim);
	page_add(table->page, "</tr>\n");
	g_ptr_array_add(table->rows, (char *)claim);
}

static void add_group(struct table *table, const char *title, const char *remark)
{
	page_add(
		table->page,
		"<tr class=\"group\"><th colspan=\"%u\"><span>%s <small>%s</small></span></th></tr>\n",
		table->runs->len + 1, title, remark);
}

/* Takes each claim that it shows out of table->claims. */
static void add_known_claims(struct table *table, bool simulated)
{
	const char *group = "";

	for (size_t i = 0; i < gtt_claim_count; i++) {
		const struct gtt_claim *claim = &gtt_claims[i];

		if (!g_tree_remove(table->claims, claim->name) &&
		    !(claim->measured && table->any_bench))
			continue;
		if (strcmp(group, claim->group) != 0)
			add_group(table, claim->group,
				  claim->measured && simulated ? "from simulated times" : "");
		group = claim->group;
		add_row(table, claim->name, claim->statement);
	}
}

static gboolean add_other_claim(void *claim, void *unused, void *table)
{
	add_row(table, claim, "");
	return FALSE;
}

static void add_legend(struct page *page, bool with_counts)
{
	page_add(page, "<p class=\"muted\">");
	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		page_add(page, "<span class=\"tag %s\">%s %s</span> ", verdict_looks[verdict].style,
			 verdict_looks[verdict].sign,
			 verdict == VERDICT_SKIPPED ? answer_looks[ANSWER_NOT_MEASURED].words :
						      verdict_words(verdict, 1));
	page_add(page,
		 "<span class=\"tag idle\">= no difference</span> "
		 "<span class=\"tag idle\">○ needs silicon</span><br>"
		 "A cell shows the worst verdict among the claim's subtests%s.</p>\n",
		 with_counts ? ", and how many of them have it" : "; point at it for the rest");
}

/* Names the claims that have no row, lest a partial run look like a full one. */
static void add_untested_claims(struct table *table)
{
	g_autoptr(GString) names = g_string_new(NULL);
	size_t count = 0;

	for (size_t i = 0; i < gtt_claim_count; i++)
		if (!g_tree_lookup(table->claims, gtt_claims[i].name) &&
		    !(gtt_claims[i].measured && table->any_bench))
			g_string_append_printf(names, "%s%s", count++ ? ", " : "",
					       gtt_claims[i].name);
	if (count)
		page_add(
			table->page,
			"<p class=\"muted\">Not tested, since nothing that checks them ran: %s.</p>\n",
			count == gtt_claim_count ? "all of gttcheck's claims" : names->str);
}

void section_claims(struct page *page, const GPtrArray *runs)
{
	g_autoptr(GPtrArray) columns =
		g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
	g_autoptr(GTree) claims = g_tree_new(compare_names);
	g_autoptr(GPtrArray) rows = g_ptr_array_new();
	struct table table = { page, runs, columns, claims, rows };
	bool simulated = false;

	for (unsigned int i = 0; i < runs->len; i++) {
		const struct stored_run *run = runs->pdata[i];

		g_ptr_array_add(columns, tally_claims(run));
		g_hash_table_foreach(columns->pdata[i], add_claim_name, claims);
		table.any_bench |= run->bench != NULL;
		simulated |= run->bench && run->bench->facts.origin == ORIGIN_SIMULATED;
	}

	add_legend(page, has_room(&table));
	add_untested_claims(&table);
	page_add(page, "<div class=\"scroll claims %s\"><table>\n",
		 has_room(&table) ? "few" : "many");
	add_head(&table);
	page_add(page, "<tbody>\n");
	add_known_claims(&table, simulated);
	if (g_tree_nnodes(claims))
		add_group(&table, "Other subtests", "");
	g_tree_foreach(claims, add_other_claim, &table);
	page_add(page, "</tbody></table></div>\n");
	if (has_room(&table))
		return;

	page_add(page, "<details><summary>Why some claims were not tested</summary>\n");
	for (unsigned int i = 0; i < rows->len; i++)
		add_reasons(&table, rows->pdata[i],
			    *(char *)rows->pdata[i] ? rows->pdata[i] : NO_CLAIM);
	page_add(page, "</details>\n");
}
