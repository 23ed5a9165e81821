// SPDX-License-Identifier: MIT
/* gttcheck run: plans a run and carries it out. */
#include "tools/commands/commands.h"
#include "tools/common/error.h"
#include "tools/runner/catalog.h"
#include "tools/runner/request.h"

static const struct usage usage = {
	.summary =
		"Runs the conformance suite, in a guest with a simulated GPU or on this machine's.\n"
		"--sim and --kernel take comma-separated lists, and 'all'.",
	.examples = "  gttcheck run\n"
		    "  gttcheck run --sim snb --kernel latest -t pte -x vcs --out results/snb\n"
		    "  gttcheck run --matrix --jobs 2 --fails fails.txt\n"
		    "  gttcheck run --kernel ~/linux --fail-fast\n"
		    "  sudo gttcheck run --hw\n",
};

int cmd_run(int argc, char **argv)
{
	g_auto(Request) request = { 0 };
	g_autoptr(GPtrArray) targets = NULL;
	g_autoptr(GPtrArray) catalog = NULL;
	g_autoptr(Plan) plan = plan_new();
	g_autoptr(GError) error = NULL;

	if (!request_parse(&request, argc, argv, &usage, NULL, &error) ||
	    !(targets = target_expand(&request.target, &error)) ||
	    !(catalog = catalog_load(request.selection.test_root, &error)) ||
	    !request_plan(&request, targets, catalog, plan, &error))
		return error_report(error);
	return request_execute(&request, plan);
}
