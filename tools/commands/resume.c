// SPDX-License-Identifier: MIT
/* gttcheck resume: runs the subtests of a plan that have no result yet. */
#include <stdio.h>

#include "tools/commands/commands.h"
#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/options.h"
#include "tools/common/packed.h"
#include "tools/runner/schedule.h"

static const struct usage usage = {
	.operands = "DIR",
	.min_operands = 1,
	.max_operands = 1,
	.summary = "Completes a run that was interrupted, with the options that it began with.\n"
		   "Results that it already has stay as they are. An archive is first unpacked\n"
		   "into a new folder of gttcheck-results.",
	.examples = "  gttcheck resume gttcheck-results/latest\n"
		    "  gttcheck resume results/matrix --jobs 2 --retry-incomplete\n",
};

/* Returns the folder of the run. Its new results need a place that lasts. */
static char *find_folder(const char *path, GError **error)
{
	g_autofree char *place = packed_open(path, error);
	g_autoptr(OutDir) dir = NULL;

	if (!place || !plan_check_exists(place, error))
		return NULL;
	if (g_str_equal(place, path))
		return g_steal_pointer(&place);

	dir = outdir_open(NULL, "run", NULL, false, error);
	if (!dir ||
	    !child_run((const char *[]){ "cp", "-RT", place, dir->path, NULL }, NULL, error))
		return NULL;
	printf("Unpacked %s into %s\n", path, dir->path);
	return g_strdup(dir->path);
}

int cmd_resume(int argc, char **argv)
{
	struct manner manner = { .jobs = JOBS_AS_FIT };
	const GOptionEntry own[] = {
		{ "retry-incomplete", 0, 0, G_OPTION_ARG_NONE, &manner.retry_incomplete,
		  "Also run again the subtests under which the machine died" },
		{ NULL },
	};
	g_autofree GOptionEntry *shared = manner_options(&manner);
	g_autoptr(GError) error = NULL;
	g_auto(GStrv) operands = options_parse(argc, argv, &usage, &error, shared, own, NULL);
	g_autoptr(OutDir) dir = NULL;
	g_autoptr(Plan) plan = NULL;
	g_autofree char *folder = NULL;

	if (!operands || !manner_check(&manner, &error) ||
	    !(folder = find_folder(operands[0], &error)))
		return error_report(error);

	/* The lock comes first: the journals must not grow once we have read them. */
	dir = outdir_open(folder, "run", NULL, false, &error);
	if (dir)
		plan = plan_load(dir->path, &error);
	if (!plan || !plan_load_journals(plan, &error) || !schedule_prepare(plan, &manner, &error))
		return error_report(error);
	return schedule_execute(plan, &manner);
}
