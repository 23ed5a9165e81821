// SPDX-License-Identifier: MIT
/* gttcheck igt: runs upstream IGT's tests as `run` does ours. */
#include <stdio.h>

#include "tools/commands/commands.h"
#include "tools/common/error.h"
#include "tools/runner/igt.h"
#include "tools/runner/request.h"

static const struct usage usage = {
	.summary =
		"Runs the tests of upstream IGT, from Debian's package or from your own build, into a\n"
		"folder like that of 'gttcheck run'. With neither -t nor --test-list, it runs the\n"
		"fast-feedback list of Intel's CI. With --debug, that includes i915's selftests.\n"
		"IGT follows the newest kernel, so the default here is --kernel latest.",
	.examples = "  gttcheck igt\n"
		    "  gttcheck igt --sim bdw -t '^gem_softpin@'\n"
		    "  gttcheck igt --debug -t i915_selftest@live@gtt\n"
		    "  gttcheck igt --test-root ~/igt-gpu-tools --test-list my.testlist\n"
		    "  gttcheck igt --list -t tiled\n",
};

static void choose_default_kernel(struct target_options *options)
{
	if (!options->kernel && !options->hw && !options->matrix && !options->i915)
		options->kernel = g_strdup("latest");
}

static bool choose_default_list(struct selection *selection, const struct igt *igt, GError **error)
{
	if (selection->include || selection->test_lists)
		return true;
	if (!igt->fast_feedback)
		return fail_input(
			error,
			"there is no fast-feedback list near %s; choose tests with -t or --test-list",
			igt->tests);
	selection->test_lists = g_strdupv((char *[]){ igt->fast_feedback, NULL });
	return true;
}

static bool plan_igt(struct request *request, struct plan *plan, GError **error)
{
	g_autoptr(GPtrArray) targets = NULL;
	g_autoptr(GPtrArray) catalog = NULL;
	g_autoptr(Igt) igt = NULL;

	choose_default_kernel(&request->target);
	targets = target_expand(&request->target, error);
	if (!targets)
		return false;
	if (request->target.hw && !request->target.invasive)
		return fail_input(error,
				  "IGT hangs the GPU, takes the screen and unloads the driver; "
				  "add --invasive to allow that");

	igt = igt_find(request->selection.test_root, error);
	if (!igt || !choose_default_list(&request->selection, igt, error))
		return false;
	plan->igt = plan_keep(plan, igt->version);
	catalog = igt_catalog(igt, targets, error);
	return catalog && request_plan(request, targets, catalog, plan, error);
}

static int print_names(const struct plan *plan)
{
	const struct run *run = plan->runs->pdata[0];

	for (unsigned int i = 0; i < run->subtests->len; i++)
		puts(run->subtests->pdata[i]);
	return EXIT_OK;
}

int cmd_igt(int argc, char **argv)
{
	gboolean list = FALSE;
	const GOptionEntry own[] = {
		{ "list", 0, 0, G_OPTION_ARG_NONE, &list,
		  "Print the names of the chosen tests, and run none" },
		{ NULL },
	};
	g_auto(Request) request = { .igt = true };
	g_autoptr(Plan) plan = plan_new();
	g_autoptr(GError) error = NULL;

	if (!request_parse(&request, argc, argv, &usage, own, &error) ||
	    !plan_igt(&request, plan, &error))
		return error_report(error);
	return list ? print_names(plan) : request_execute(&request, plan);
}
