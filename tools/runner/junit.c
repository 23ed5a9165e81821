// SPDX-License-Identifier: MIT
/* Writes JUnit XML, which CI systems show as a table of tests. */
#include <string.h>

#include "tools/runner/catalog.h"
#include "tools/runner/output.h"
#include "tools/runner/records.h"
#include "tools/runner/summary.h"

/* Appends markup, with every argument escaped. */
static G_GNUC_PRINTF(2, 3) void append_xml(GString *xml, const char *format, ...)
{
	g_autofree char *markup = NULL;
	va_list args;

	va_start(args, format);
	markup = g_markup_vprintf_escaped(format, args);
	va_end(args);
	g_string_append(xml, markup);
}

/* XML has no way at all to hold these, though they are valid UTF-8. */
static void remove_non_characters(GString *xml)
{
	g_string_replace(xml, "\xef\xbf\xbe", "?", 0);
	g_string_replace(xml, "\xef\xbf\xbf", "?", 0);
}

/* A known failure or a flake is "skipped": it must not fail the job, and it did not pass. */
static const char *element_for(enum judgement judgement)
{
	if (judgement_is_bad(judgement))
		return "failure";
	if (judgement == JUDGED_NOT_RUN)
		return "error";
	return judgement == JUDGED_PASSED || judgement == JUDGED_FIXED ? NULL : "skipped";
}

static void add_case(GString *xml, const struct run *run, const char *name)
{
	const struct trial *trial = run_trial(run, name);
	const char *element = element_for(run_judge(run, name));
	const char *result = trial_result_name(trial_result(trial));
	const char *subtest = strrchr(name, '@') + 1;
	g_autofree char *binary =
		g_strndup(subtest_short_name(name), subtest - 1 - subtest_short_name(name));
	g_autofree char *remark = summary_remark(run, name);

	append_xml(xml, "    <testcase classname=\"%s.%s\" name=\"%s\" time=\"%.3f\">\n", run->name,
		   binary, subtest, trial->seconds);
	if (element)
		append_xml(xml, "      <%s message=\"%s%s%s\">%s%s%s</%s>\n", element, result,
			   remark ? ": " : "", remark ?: "", trial->logs[TRIAL_ERR]->str,
			   trial->logs[TRIAL_WARNINGS]->str, trial->logs[TRIAL_CONSOLE]->str,
			   element);
	append_xml(xml, "      <system-out>%s</system-out>\n", trial->logs[TRIAL_OUT]->str);
	g_string_append(xml, "    </testcase>\n");
}

static void add_totals(GString *xml, const unsigned int counts[JUDGEMENTS])
{
	unsigned int tests = 0;

	for (int judgement = 0; judgement < JUDGEMENTS; judgement++)
		tests += counts[judgement];
	append_xml(xml, " tests=\"%u\" failures=\"%u\" errors=\"%u\" skipped=\"%u\">\n", tests,
		   counts[JUDGED_FAILED] + counts[JUDGED_UNEXPECTED_PASS], counts[JUDGED_NOT_RUN],
		   counts[JUDGED_SKIPPED] + counts[JUDGED_KNOWN_FAILURE] + counts[JUDGED_FLAKE]);
}

static void add_property(GString *xml, const char *name, const char *value)
{
	if (value)
		append_xml(xml, "      <property name=\"%s\" value=\"%s\"/>\n", name, value);
}

static void add_suite(GString *xml, const struct run *run)
{
	g_autoptr(GPtrArray) names = run_result_names(run);
	unsigned int counts[JUDGEMENTS] = { 0 };

	run_count(run, counts);
	append_xml(xml, "  <testsuite name=\"%s\"", run->name);
	add_totals(xml, counts);

	g_string_append(xml, "    <properties>\n");
	add_property(xml, "platform", run->platform);
	add_property(xml, "kernel", run_fact(run, FACT_KERNEL));
	add_property(xml, "simulated", run->simulated ? "true" : "false");
	g_string_append(xml, "    </properties>\n");

	for (unsigned int i = 0; i < names->len; i++)
		add_case(xml, run, names->pdata[i]);
	g_string_append(xml, "  </testsuite>\n");
}

bool output_save_junit(const struct plan *plan, GError **error)
{
	g_autofree char *path = g_build_filename(plan->folder, JUNIT_FILE, NULL);
	g_autoptr(GString) xml = g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
					      "<testsuites name=\"gttcheck\"");
	unsigned int counts[JUDGEMENTS];

	plan_count(plan, counts);
	add_totals(xml, counts);
	for (unsigned int i = 0; i < plan->runs->len; i++)
		add_suite(xml, plan->runs->pdata[i]);
	g_string_append(xml, "</testsuites>\n");

	remove_non_characters(xml);
	return file_save(path, xml->str, xml->len, error);
}
