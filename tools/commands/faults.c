// SPDX-License-Identifier: MIT
/* gttcheck faults: puts bugs into the real driver and counts those that the suite catches. */

#include <stdio.h>

#include "tools/commands/commands.h"
#include "tools/common/error.h"
#include "tools/common/options.h"
#include "tools/common/outdir.h"
#include "tools/common/paths.h"
#include "tools/common/text.h"
#include "tools/faults/campaign.h"
#include "tools/runner/catalog.h"

#define MAX_JOBS  256
#define NOT_GIVEN INT_MIN

struct settings {
	char **include;
	char **exclude;
	char *list_path;
	char *out;
	char *module;
	char *igt;
	int jobs;
	int timeout;
	gboolean list;
	gboolean build_only;
	gboolean whole_suite;
	gboolean claims_only;
	gboolean fail_fast;
	gboolean resume;
	gboolean overwrite;
};

static void settings_clear(struct settings *settings)
{
	g_strfreev(settings->include);
	g_strfreev(settings->exclude);
	g_free(settings->list_path);
	g_free(settings->out);
	g_free(settings->module);
	g_free(settings->igt);
}

typedef struct settings Settings;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Settings, settings_clear)

static const struct usage usage = {
	.summary =
		"Builds Debian's i915 with one fault at a time, runs the suite on it in a guest, "
		"and tabulates\nthe faults against the subtests that caught them.",
	.examples = "  gttcheck faults --list\n"
		    "  gttcheck faults -t ggtt-bind-no-flush\n"
		    "  gttcheck faults --jobs 2 --out table\n"
		    "  gttcheck faults --jobs 2 --out table --resume\n"
		    "  gttcheck faults --faults mine.faults --whole-suite\n",
};

static bool parse(int argc, char **argv, struct settings *settings, GError **error)
{
	const GOptionEntry entries[] = {
		{ "include", 't', 0, G_OPTION_ARG_STRING_ARRAY, &settings->include,
		  "Try only faults whose name matches", "REGEX" },
		{ "exclude", 'x', 0, G_OPTION_ARG_STRING_ARRAY, &settings->exclude,
		  "Leave out faults whose name matches", "REGEX" },
		{ "faults", 0, 0, G_OPTION_ARG_FILENAME, &settings->list_path,
		  "Take the faults from this file or folder", "PATH" },
		{ "list", 0, 0, G_OPTION_ARG_NONE, &settings->list, "Only list the faults" },
		{ "build-only", 0, 0, G_OPTION_ARG_NONE, &settings->build_only,
		  "Only check that the faults apply and compile" },
		{ "module", 0, 0, G_OPTION_ARG_FILENAME, &settings->module,
		  "Only build the driver with one fault, for 'run --i915'", "FILE" },
		{ "whole-suite", 0, 0, G_OPTION_ARG_NONE, &settings->whole_suite,
		  "Run every subtest even on a fault that is already caught" },
		{ "claims-only", 0, 0, G_OPTION_ARG_NONE, &settings->claims_only,
		  "Run only the subtests of the claims that a fault breaks" },
		{ "fail-fast", 0, 0, G_OPTION_ARG_NONE, &settings->fail_fast,
		  "Stop a run at the first subtest that catches the fault" },
		{ "igt", 0, 0, G_OPTION_ARG_FILENAME, &settings->igt,
		  "Try IGT's tests in place of ours: lines of FAULT TEST...", "FILE" },
		{ "jobs", 'j', 0, G_OPTION_ARG_INT, &settings->jobs,
		  "Try this many faults at a time (1)", "N" },
		{ "timeout", 0, 0, G_OPTION_ARG_INT, &settings->timeout,
		  "The limit for each subtest (as for run)", "SECONDS" },
		{ "out", 'o', 0, G_OPTION_ARG_FILENAME, &settings->out,
		  "Write the table and the runs here", "DIR" },
		{ "resume", 0, 0, G_OPTION_ARG_NONE, &settings->resume,
		  "Keep what --out has as caught, and try the rest" },
		{ "overwrite", 0, 0, G_OPTION_ARG_NONE, &settings->overwrite,
		  "Replace an earlier table in --out" },
		{ NULL },
	};
	g_auto(GStrv) operands = options_parse(argc, argv, &usage, error, entries, NULL);

	if (!operands)
		return false;
	if (settings->jobs < 1 || settings->jobs > MAX_JOBS)
		return fail_input(error, "--jobs takes a number from 1 to %d", MAX_JOBS);
	if (settings->timeout == NOT_GIVEN)
		settings->timeout = 0;
	else if (settings->timeout < 1)
		return fail_input(error, "--timeout takes a positive number of seconds");
	if (settings->whole_suite && (settings->claims_only || settings->fail_fast))
		return fail_input(error, "--whole-suite excludes --claims-only and --fail-fast");
	if (settings->whole_suite && settings->igt)
		return fail_input(error, "--whole-suite excludes --igt");
	if (settings->resume && (!settings->out || settings->overwrite))
		return fail_input(error, "--resume needs --out, and excludes --overwrite");

	if (!settings->list_path)
		settings->list_path = g_build_filename(path_of(PATH_DATA), "faults", NULL);
	return true;
}

/* Sets @matched if one of @patterns, which may be NULL, is found in @name. */
static bool match(char **patterns, const char *name, bool *matched, GError **error)
{
	for (; patterns && *patterns; patterns++) {
		g_autoptr(GRegex) regex = pattern_compile(*patterns, error);

		if (!regex)
			return false;
		*matched |= g_regex_match(regex, name, 0, NULL);
	}
	return true;
}

static GPtrArray *choose(const struct settings *settings, GPtrArray *listed, GError **error)
{
	g_autoptr(GPtrArray) chosen = g_ptr_array_new();

	for (unsigned int i = 0; i < listed->len; i++) {
		struct fault *fault = listed->pdata[i];
		bool included = !settings->include, excluded = false;

		if (!match(settings->include, fault->name, &included, error) ||
		    !match(settings->exclude, fault->name, &excluded, error))
			return NULL;
		if (included && !excluded)
			g_ptr_array_add(chosen, fault);
	}
	if (!chosen->len) {
		fail_input(error, "no fault matches; 'gttcheck faults --list' names them");
		return NULL;
	}
	if (settings->module && chosen->len > 1) {
		fail_input(error, "--module takes one fault, and %u match; choose with -t",
			   chosen->len);
		return NULL;
	}
	return g_steal_pointer(&chosen);
}

static int list(GPtrArray *faults)
{
	for (unsigned int i = 0; i < faults->len; i++) {
		const struct fault *fault = faults->pdata[i];

		printf("%-34s %-10s %-16s %s\n", fault->name, fault->guest, fault->claims[0],
		       fault->kind);
	}
	return EXIT_OK;
}

static bool open_drivers(struct campaign *campaign, GError **error)
{
	bool debug = false;

	for (unsigned int i = 0; i < campaign->chosen->len; i++)
		debug |= ((const struct fault *)campaign->chosen->pdata[i])->debug;
	campaign->driver = driver_open(false, error);
	if (campaign->driver && debug)
		campaign->debug_driver = driver_open(true, error);
	return debug ? campaign->debug_driver : campaign->driver;
}

static void close_drivers(struct campaign *campaign)
{
	g_clear_pointer(&campaign->driver, driver_free);
	g_clear_pointer(&campaign->debug_driver, driver_free);
}

static int build(const struct settings *settings, struct campaign *campaign)
{
	const struct fault *first = campaign->chosen->pdata[0];
	g_autoptr(GError) error = NULL;

	if (!open_drivers(campaign, &error) || !campaign_compile(campaign, &error) ||
	    !driver_build(campaign_driver(campaign, first), first, settings->module, &error))
		return error_report(error);

	printf("Every fault applies to Linux %s and compiles.\n",
	       campaign->driver->kernel->version);
	return EXIT_OK;
}

static GPtrArray *load_catalog(const struct settings *settings, const struct campaign *campaign,
			       GError **error)
{
	return settings->igt ? faults_igt_catalog(campaign->listed) : catalog_load(NULL, error);
}

static int try(const struct settings *settings, struct campaign *campaign)
{
	static const char *const products[] = { CAMPAIGN_SCORE, CAMPAIGN_TABLE, CAMPAIGN_RUNS,
						NULL };
	g_autoptr(GError) error = NULL;
	g_autoptr(OutDir) out =
		outdir_open(settings->out, "faults", settings->resume ? NULL : products,
			    settings->overwrite, &error);
	g_autofree char *path = out ? g_build_filename(out->path, CAMPAIGN_SCORE, NULL) : NULL;
	g_autoptr(GPtrArray) catalog = out ? load_catalog(settings, campaign, &error) : NULL;
	g_autoptr(Score) score =
		catalog && open_drivers(campaign, &error) ?
			score_open(path, campaign->driver->kernel->version, &error) :
			NULL;
	g_autofree char *totals = NULL;

	if (!score)
		return error_report(error);

	campaign->folder = out->path;
	campaign->catalog = catalog;
	campaign->score = score;
	if (!campaign_compile(campaign, &error) || !campaign_run(campaign, &error))
		return error_report(error);

	totals = table_totals(score, campaign->chosen);
	printf("\n%s (simulated GPU)\nThe table is in %s/" CAMPAIGN_TABLE "\n", totals, out->path);
	return campaign_passed(campaign) ? EXIT_OK : EXIT_FAILED;
}

int cmd_faults(int argc, char **argv)
{
	g_auto(Settings) settings = { .jobs = 1, .timeout = NOT_GIVEN };
	g_autoptr(GError) error = NULL;
	g_autoptr(GPtrArray) listed = NULL;
	g_autoptr(GPtrArray) chosen = NULL;
	__attribute__((cleanup(close_drivers))) struct campaign campaign = { 0 };

	if (parse(argc, argv, &settings, &error))
		listed = faults_load(settings.list_path, &error);
	if (listed && (!settings.igt || faults_pair_with_igt(listed, settings.igt, &error)))
		chosen = choose(&settings, listed, &error);
	if (!chosen)
		return error_report(error);

	if (settings.list)
		return list(chosen);

	campaign = (struct campaign){
		.listed = listed,
		.chosen = chosen,
		.jobs = settings.jobs,
		.timeout = settings.timeout,
		.whole_suite = settings.whole_suite,
		.claims_only = settings.claims_only || settings.igt,
		.fail_fast = settings.fail_fast,
	};
	return (settings.build_only || settings.module ? build : try)(&settings, &campaign);
}
