// SPDX-License-Identifier: MIT
/* Turns options into a plan. */
#include "tools/runner/request.h"

#include <sys/utsname.h>

#include "lib/gpu.h"
#include "tools/common/error.h"
#include "tools/common/paths.h"
#include "tools/kernels/kernel.h"
#include "tools/results/facts.h"
#include "tools/runner/lists.h"

#define NOT_GIVEN INT_MIN

#define TIMEOUT_HELP(usual, debug)                                                                \
	"The limit for each subtest (default " G_STRINGIFY(usual) "; with --debug, " G_STRINGIFY( \
		debug) ")"

void request_clear(struct request *request)
{
	target_options_clear(&request->target);
	selection_clear(&request->selection);
	g_strfreev(request->fails);
	g_strfreev(request->flakes);
	g_free(request->out);
}

bool request_parse(struct request *request, int argc, char **argv, const struct usage *usage,
		   const GOptionEntry *more, GError **error)
{
	const GOptionEntry own[] = {
		{ "out", 'o', 0, G_OPTION_ARG_FILENAME, &request->out,
		  "Put the results here (default gttcheck-results/run-DATE-TIME)", "DIR" },
		{ "overwrite", 0, 0, G_OPTION_ARG_NONE, &request->overwrite,
		  "Replace an earlier run in that folder" },
		{ "timeout", 0, 0, G_OPTION_ARG_INT, &request->timeout,
		  request->igt ? TIMEOUT_HELP(IGT_TIMEOUT, IGT_DEBUG_TIMEOUT) :
				 TIMEOUT_HELP(DEFAULT_TIMEOUT, DEBUG_TIMEOUT),
		  "SECONDS" },
		{ "fails", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request->fails,
		  "Expect these failures: lines of BINARY@SUBTEST,Fail", "FILE" },
		{ "flakes", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request->flakes,
		  "Accept any result of these: lines of patterns", "FILE" },
		{ "no-known-failures", 0, 0, G_OPTION_ARG_NONE, &request->no_known_failures,
		  "Do not apply gttcheck's own lists of known failures" },
		{ NULL },
	};
	g_autofree GOptionEntry *selection = selection_options(&request->selection, request->igt);
	g_autofree GOptionEntry *manner = manner_options(&request->manner);
	g_auto(GStrv) operands = NULL;

	request->manner.jobs = JOBS_AS_FIT;
	request->timeout = NOT_GIVEN;
	operands = options_parse(argc, argv, usage, error, target_option_table(&request->target),
				 selection, own, manner, more, NULL);
	if (!operands || !manner_check(&request->manner, error))
		return false;
	if (request->timeout != NOT_GIVEN &&
	    (request->timeout < 1 || request->timeout > MAX_TIMEOUT))
		return fail_input(error, "--timeout must be from 1 to %d seconds", MAX_TIMEOUT);
	return true;
}

/* "6.1" for a target that runs 6.1.0-40-amd64. */
static char *kernel_series(const struct target *target)
{
	g_autoptr(Kernel) kernel = NULL;
	struct utsname names;

	if (target->hw)
		return series_of_release(uname(&names) ? "unknown" : names.release);
	if (!target_has_own_kernel(target))
		return series_of_release(target->kernel);
	/* If this fails, preparing the target will say why. */
	kernel = kernel_get(target->kernel, NULL);
	return series_of_release(kernel ? kernel->release : "unknown");
}

/* Likewise "6.1.153-1". This may take a download. */
static char *kernel_version(const struct target *target, GError **error)
{
	g_autoptr(Kernel) kernel = NULL;
	g_autoptr(GStringChunk) strings = NULL;
	struct facts facts = facts_unknown();
	struct utsname names = { 0 };

	if (!target->hw) {
		kernel = target_kernel(target, error);
		return kernel ? g_strdup(kernel->version ?: kernel->release) : NULL;
	}
	uname(&names);
	strings = g_string_chunk_new(sizeof(names.version));
	facts.kernel = names.release;
	facts_take_uname(&facts, names.version, strings);
	return g_strdup(*facts.kernel_version ? facts.kernel_version : names.release);
}

static bool load_known_failures(GPtrArray *rules, const char *folder, const struct run *run,
				GError **error)
{
	const struct target *target = run->target;
	g_autofree char *series = kernel_series(target);
	g_autofree char *own = g_strconcat(series, "-own", NULL);
	g_autofree char *version = rules_need_version(folder, series) ?
					   kernel_version(target, error) :
					   g_strdup(series);
	/* In a virtual machine, i915 takes VT-d to be active. */
	bool vtd = target->iommu || target->board == BOARD_VM;

	if (!version)
		return false;
	if ((target_has_own_kernel(target) || target->debug) &&
	    !rules_load_shipped(rules, folder, run->platform, own, version, vtd, error))
		return false;
	return rules_load_shipped(rules, folder, run->platform, series, version, vtd, error);
}

static void expect(struct run *run, const char *name, GPtrArray *users, GPtrArray *shipped)
{
	const struct rule *rule = rules_find(users, name) ?: rules_find(shipped, name);
	struct expectation *expected;

	if (!rule)
		return;
	expected = g_new(struct expectation, 1);
	*expected = (struct expectation){ rule->result, plan_keep(run->plan, rule->source),
					  plan_keep(run->plan, rule->reason), rule->shipped };
	g_hash_table_insert(run->expectations, (char *)name, expected);
}

/* Every list is applied now, so that the plan needs none of them later. */
static bool apply_lists(struct run *run, GPtrArray *rules, bool known_failures, GError **error)
{
	g_autofree char *folder =
		g_build_filename(path_of(PATH_DATA), "lists", run->plan->igt ? "igt" : NULL, NULL);
	g_autoptr(GPtrArray) shipped = rules_new();

	if (known_failures && !load_known_failures(shipped, folder, run, error))
		return false;
	if (known_failures && run->simulated &&
	    !rules_load_beyond_model(shipped, folder, run->platform, error))
		return false;

	for (unsigned int i = 0; i < run->plan->subtests->len; i++)
		expect(run, run->plan->subtests->pdata[i], rules, shipped);
	expect(run, NAME_OF_BOOT, rules, shipped);
	expect(run, NAME_OF_BETWEEN, rules, shipped);
	return true;
}

static bool describe_target(struct run *run, GError **error)
{
	struct target *target = run->target;
	g_autofree char *checksum = target->i915 ? driver_checksum(target->i915, error) : NULL;
	struct gtt_gpu gpu;

	run->platform = target->sim;
	run->driver_sha256 = plan_keep(run->plan, checksum);
	run->simulated = facts_of_target(target, NULL).origin == ORIGIN_SIMULATED;
	if (!target->hw)
		return checksum || !target->i915;

	if (!gtt_find_gpu(&gpu))
		return fail_unable(error, "%s", gpu.problem);
	run->platform = gpu.platform->name;
	target->iommu = gpu.vtd;
	return true;
}

bool request_plan(const struct request *request, GPtrArray *targets, GPtrArray *catalog,
		  struct plan *plan, GError **error)
{
	const char *test_root = request->selection.test_root;
	g_autofree char *root = test_root ? g_canonicalize_filename(test_root, NULL) : NULL;
	g_autoptr(GPtrArray) rules = rules_new();

	if (!selection_apply(&request->selection, catalog, plan, rules, error) ||
	    !rules_load_users(rules, LIST_FLAKES, request->flakes, catalog, error) ||
	    !rules_load_users(rules, LIST_FAILS, request->fails, catalog, error))
		return false;

	plan->test_root = plan_keep(plan, root);
	plan->timeout = request->timeout == NOT_GIVEN ?
				plan_default_timeout(plan, request->target.debug) :
				request->timeout;
	plan->no_known_failures = request->no_known_failures;
	while (targets->len) {
		g_autofree char *name = target_name(targets->pdata[0]);
		struct run *run = plan_add_run(plan, name, g_ptr_array_steal_index(targets, 0));

		if (!describe_target(run, error) ||
		    !apply_lists(run, rules, !request->no_known_failures, error))
			return false;
	}
	return plan_divide(plan, plan->shard, error);
}

int request_execute(const struct request *request, struct plan *plan)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(OutDir) dir = NULL;

	/* The output folder comes last, so that a run that cannot start replaces nothing. */
	if (schedule_prepare(plan, &request->manner, &error))
		dir = plan_save(plan, request->out, request->overwrite, &error);
	return dir ? schedule_execute(plan, &request->manner) : error_report(error);
}
