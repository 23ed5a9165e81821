// SPDX-License-Identifier: MIT
/* The table of faults, for the terminal and as Markdown. */

#include "tools/faults/table.h"

#include "tools/runner/catalog.h"

/* A fault that breaks every bind fails a hundred subtests. faults.json has them all. */
#define CATCHERS_SHOWN 3

static json_object *catchers_of(json_object *record)
{
	return json_member(record, "caught_by", json_type_object);
}

static void append_catchers(GString *text, json_object *record)
{
	json_object *catchers = catchers_of(record);
	struct json_object_iter catcher;
	int count = 0;

	if (!catchers)
		return;

	json_object_object_foreachC(catchers, catcher) {
		if (subtest_name_is_valid(catcher.key) && count++ < CATCHERS_SHOWN)
			g_string_append_printf(text, "%s%s", count > 1 ? ", " : "",
					       subtest_short_name(catcher.key));
	}
	if (count > CATCHERS_SHOWN)
		g_string_append_printf(text, " and %d more", count - CATCHERS_SHOWN);
}

char *table_line(json_object *score, const struct fault *fault)
{
	json_object *record = score_record(score, fault);
	GString *line = g_string_new(NULL);

	g_string_printf(line, "%-12s %-34s ", fate_name(fate_of_record(record, fault)),
			fault->name);
	append_catchers(line, record);
	return g_strchomp(g_string_free(line, false));
}

char *table_totals(json_object *score, GPtrArray *faults)
{
	unsigned int totals[FATE_COUNT] = { 0 };
	GString *text = g_string_new(NULL);
	const char *separator = ":";

	for (unsigned int i = 0; i < faults->len; i++)
		totals[fate_of_record(score_record(score, faults->pdata[i]), faults->pdata[i])]++;

	g_string_printf(text, "%u fault%s", faults->len, faults->len == 1 ? "" : "s");
	for (int fate = FATE_COUNT - 1; fate >= 0; fate--) {
		if (!totals[fate])
			continue;
		g_string_append_printf(text, "%s %u %s", separator, totals[fate], fate_name(fate));
		separator = ",";
	}
	return g_string_free(text, false);
}

static const char *extent_of(json_object *record)
{
	if (json_get_bool(record, "fail_fast", false))
		return "first";
	return json_get_bool(record, "whole_suite", false) ? "all" : "claims";
}

static void append_row(GString *text, json_object *record, const struct fault *fault)
{
	g_autofree char *escaped = g_markup_escape_text(fault->kind, -1);
	g_autoptr(GString) kind = g_string_new(escaped);
	g_autofree char *guest = fault_guest(fault);

	g_string_replace(kind, "|", "\\|", 0);
	g_string_replace(kind, "&apos;", "'", 0);
	g_string_append_printf(text, "| %s | %s | %s | %s | %s | ", fault->name, kind->str, guest,
			       fate_name(fate_of_record(record, fault)), extent_of(record));
	append_catchers(text, record);
	g_string_append(text, " |\n");
}

static void append_faults(GString *text, json_object *score, GPtrArray *faults)
{
	g_string_append(text,
			"\nWhere \"Ran\" says \"claims\", only the subtests of the claims "
			"that the fault breaks were run, and where it says \"first\", the run "
			"stopped at the first bad result. Others may catch the fault too.\n\n"
			"| Fault | Kind | Guest | Verdict | Ran | Caught by |\n"
			"|---|---|---|---|---|---|\n");

	for (unsigned int i = 0; i < faults->len; i++) {
		json_object *record = score_record(score, faults->pdata[i]);

		if (record)
			append_row(text, record, faults->pdata[i]);
	}
}

static void append_unobservable(GString *text, json_object *score, GPtrArray *faults)
{
	const char *heading = "\n## Faults that no test can observe\n\n";

	for (unsigned int i = 0; i < faults->len; i++) {
		const struct fault *fault = faults->pdata[i];

		if (fate_of_record(score_record(score, fault), fault) != FATE_UNOBSERVABLE)
			continue;
		g_string_append_printf(text, "%s- %s: %s\n", heading, fault->name,
				       fault->unobservable);
		heading = "";
	}
}

static void append_clean_row(GString *text, const char *guest, json_object *results,
			     GPtrArray *catalog)
{
	g_autoptr(GString) others = g_string_new(NULL);
	unsigned int passed = 0, skipped = 0;

	for (unsigned int i = 0; i < catalog->len; i++) {
		const struct subtest *subtest = catalog->pdata[i];
		const char *result = json_get_string(results, subtest->name, "notrun");

		if (g_str_equal(result, "pass"))
			passed++;
		else if (g_str_equal(result, "skip"))
			skipped++;
		else if (!g_str_equal(result, "notrun"))
			g_string_append_printf(others, "%s%s (%s)", others->len ? ", " : "",
					       subtest_short_name(subtest->name), result);
	}
	g_string_append_printf(text, "| %s | %u | %u | %s |\n", guest, passed, skipped,
			       others->len ? others->str : "none");
}

static void append_clean(GString *text, json_object *score, GPtrArray *catalog)
{
	json_object *clean = json_member(score, "clean", json_type_object);
	struct json_object_iter guest;

	g_string_append(text,
			"\n## The clean driver\n\nOnly the subtests that some fault needed ran.\n\n"
			"| Guest | Passed | Skipped | Failed |\n|---|---|---|---|\n");
	json_object_object_foreachC(clean, guest)
		append_clean_row(text, guest.key, guest.val, catalog);
}

static bool has_caught(json_object *score, GPtrArray *faults, const char *subtest)
{
	for (unsigned int i = 0; i < faults->len; i++) {
		json_object *catchers = catchers_of(score_record(score, faults->pdata[i]));

		if (json_member(catchers, subtest, json_type_string))
			return true;
	}
	return false;
}

static void append_idle(GString *text, json_object *score, GPtrArray *faults, GPtrArray *catalog)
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

char *table_markdown(json_object *score, GPtrArray *faults, GPtrArray *catalog)
{
	g_autofree char *totals = table_totals(score, faults);
	GString *text = g_string_new(NULL);

	g_string_printf(text,
			"# Driver faults\n\n%s.\n\nWritten by `gttcheck faults`, which put each "
			"fault into the i915 of Debian's Linux %s and ran the suite on a "
			"simulated GPU.\n",
			totals, json_get_string(score, "driver", "?"));
	append_faults(text, score, faults);
	append_unobservable(text, score, faults);
	append_clean(text, score, catalog);
	append_idle(text, score, faults, catalog);
	return g_string_free(text, false);
}
