// SPDX-License-Identifier: MIT
/*
 * The order of work. In the first round each fault meets the subtests of the claims that it
 * breaks; in the second, those that got through meet the rest. Before each round, the subtests
 * that it needs run on the clean driver.
 */

#include "tools/faults/campaign.h"

#include <glib/gstdio.h>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/faults/suite.h"
#include "tools/faults/table.h"
#include "tools/runner/catalog.h"
#include "tools/runner/trial.h"

typedef bool (*step_fn)(struct campaign *campaign, const struct fault *fault, GError **error);

/* One step, taken for many faults by a pool of threads. */
struct phase {
	struct campaign *campaign;
	const char *label;
	step_fn step;
	unsigned int done;
	unsigned int total;
	GError *error; /* the first, which ends the phase */
};

static void take_step(void *item, void *data)
{
	const struct fault *fault = item;
	struct phase *phase = data;
	g_autoptr(GError) error = NULL;
	bool stopped;

	g_mutex_lock(&phase->campaign->lock);
	stopped = phase->error;
	progress_update(phase->done, phase->total, "%s %s", phase->label, fault->name);
	g_mutex_unlock(&phase->campaign->lock);

	if (!stopped)
		phase->step(phase->campaign, fault, &error);

	g_mutex_lock(&phase->campaign->lock);
	phase->done++;
	if (!phase->error)
		phase->error = g_steal_pointer(&error);
	g_mutex_unlock(&phase->campaign->lock);
}

static bool run_phase(struct campaign *campaign, const char *label, step_fn step, GPtrArray *faults,
		      GError **error)
{
	struct phase phase = { campaign, label, step, .total = faults->len };
	GThreadPool *pool = g_thread_pool_new(take_step, &phase, (int)campaign->jobs, true, error);

	if (!pool)
		return false;

	for (unsigned int i = 0; i < faults->len; i++)
		g_thread_pool_push(pool, faults->pdata[i], NULL);
	g_thread_pool_free(pool, false, true);
	progress_end();

	if (phase.error)
		g_propagate_error(error, phase.error);
	return !phase.error;
}

static bool compile(struct campaign *campaign, const struct fault *fault, GError **error)
{
	return driver_compile(campaign->driver, fault, error);
}

bool campaign_compile(struct campaign *campaign, GError **error)
{
	return run_phase(campaign, "compiling", compile, campaign->chosen, error);
}

/* The caller holds the lock. */
static bool save(struct campaign *campaign, GError **error)
{
	g_autofree char *score = g_build_filename(campaign->folder, CAMPAIGN_SCORE, NULL);
	g_autofree char *table = g_build_filename(campaign->folder, CAMPAIGN_TABLE, NULL);
	g_autofree char *text =
		table_markdown(campaign->score, campaign->listed, campaign->catalog);

	return json_save(score, campaign->score, error) && file_save(table, text, -1, error);
}

static bool breaks(const struct fault *fault, const struct subtest *subtest)
{
	return g_strv_contains((const char *const *)fault->claims, subtest->claim);
}

/* Whether @subtest is one to run on @fault in the present round. */
static bool is_due(const struct campaign *campaign, const struct fault *fault,
		   const struct subtest *subtest)
{
	return breaks(fault, subtest) != campaign->second_round;
}

static bool in_same_guest(const struct fault *a, const struct fault *b)
{
	return g_str_equal(a->platform, b->platform) && a->iommu == b->iommu;
}

static bool is_due_in_guest(const struct campaign *campaign, const struct fault *example,
			    const struct subtest *subtest)
{
	for (unsigned int i = 0; i < campaign->open->len; i++) {
		const struct fault *fault = campaign->open->pdata[i];

		if (in_same_guest(fault, example) && is_due(campaign, fault, subtest))
			return true;
	}
	return false;
}

static bool is_good(const char *result)
{
	return g_str_equal(result, "pass") || g_str_equal(result, "skip");
}

/*
 * Returns the names of the subtests to run in the guest of @fault: on the clean driver those that
 * some fault needs and that have not yet done well there, and on the fault those that passed.
 */
static GPtrArray *choose(struct campaign *campaign, const struct fault *fault, bool clean)
{
	GPtrArray *names = g_ptr_array_new();

	g_mutex_lock(&campaign->lock);
	for (unsigned int i = 0; i < campaign->catalog->len; i++) {
		const struct subtest *subtest = campaign->catalog->pdata[i];
		const char *result = score_clean_result(campaign->score, fault, subtest->name);

		if (clean ? !is_good(result) && is_due_in_guest(campaign, fault, subtest) :
			    g_str_equal(result, "pass") && is_due(campaign, fault, subtest))
			g_ptr_array_add(names, subtest->name);
	}
	g_mutex_unlock(&campaign->lock);
	return names;
}

/* Runs @subtests in the guest of @fault, on a driver with @injected, as the run @name. */
static json_object *run_driver(struct campaign *campaign, const struct fault *fault,
			       const struct fault *injected, GPtrArray *subtests, const char *name,
			       GError **error)
{
	g_autofree char *runs = g_build_filename(campaign->folder, CAMPAIGN_RUNS, NULL);
	g_autofree char *folder =
		g_strconcat(runs, "/", name, campaign->second_round ? ".rest" : "", NULL);
	g_autofree char *module = g_strconcat(folder, ".ko", NULL);
	struct suite_limits limits = { campaign->timeout, injected && campaign->fail_fast };
	g_autofree char *messages = NULL;
	g_autoptr(json_object) tests = NULL;

	if (g_mkdir_with_parents(runs, 0755) != 0)
		fail_errno(error, "cannot create %s", runs);
	else if (driver_link(campaign->driver, injected, module, error))
		tests = suite_run(fault, module, subtests, limits, folder, &messages, error);
	g_unlink(module);

	if (tests && !injected && !json_object_object_length(tests)) {
		fail_unable(error, "the clean driver does not run in %s:\n%s", folder, messages);
		return NULL;
	}
	return g_steal_pointer(&tests);
}

static bool try_clean(struct campaign *campaign, const struct fault *fault, GError **error)
{
	g_autoptr(GPtrArray) subtests = choose(campaign, fault, true);
	g_autofree char *guest = fault_guest(fault);
	g_autofree char *name = g_strconcat("clean.", guest, NULL);
	g_autoptr(json_object) tests = NULL;
	bool saved;

	if (!subtests->len)
		return true;

	tests = run_driver(campaign, fault, NULL, subtests, name, error);
	if (!tests)
		return false;

	g_mutex_lock(&campaign->lock);
	score_add_clean(campaign->score, fault, tests);
	progress_print("ran %u subtests on the clean driver in %s\n", subtests->len, guest);
	saved = save(campaign, error);
	g_mutex_unlock(&campaign->lock);
	return saved;
}

/* The caller holds the lock. @tests is NULL if there was nothing to run. */
static void note_run(struct campaign *campaign, const struct fault *fault, GPtrArray *subtests,
		     json_object *tests)
{
	g_autofree char *line = NULL;
	json_object *record;

	if (!campaign->second_round)
		score_add_record(campaign->score, fault, fate_record_new(fault));

	record = score_record(campaign->score, fault);
	if (tests)
		fate_record_add_run(record, subtests, tests);
	json_set_bool(record, "whole_suite", campaign->second_round);
	json_set_bool(record, "fail_fast", campaign->fail_fast);

	line = table_line(campaign->score, fault);
	progress_print("%s\n", line);
}

static bool try_fault(struct campaign *campaign, const struct fault *fault, GError **error)
{
	g_autoptr(GPtrArray) subtests = choose(campaign, fault, false);
	g_autoptr(json_object) tests = NULL;
	bool saved;

	if (subtests->len) {
		tests = run_driver(campaign, fault, fault, subtests, fault->name, error);
		if (!tests)
			return false;
	}

	g_mutex_lock(&campaign->lock);
	note_run(campaign, fault, subtests, tests);
	saved = save(campaign, error);
	g_mutex_unlock(&campaign->lock);
	return saved;
}

/* Returns one of @faults for each kind of guest that they need. */
static GPtrArray *one_per_guest(GPtrArray *faults)
{
	g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	GPtrArray *firsts = g_ptr_array_new();

	for (unsigned int i = 0; i < faults->len; i++) {
		if (g_hash_table_add(seen, fault_guest(faults->pdata[i])))
			g_ptr_array_add(firsts, faults->pdata[i]);
	}
	return firsts;
}

static bool is_open(const struct campaign *campaign, const struct fault *fault)
{
	json_object *record = score_record(campaign->score, fault);
	bool ran_all = json_get_bool(record, "whole_suite", false);
	enum fate fate = fate_of_record(record, fault);

	if (!campaign->second_round)
		return fate != FATE_CAUGHT && !(fate == FATE_UNOBSERVABLE && ran_all);

	return !ran_all && (campaign->whole_suite || fate < FATE_NOT_LOADED);
}

static bool run_round(struct campaign *campaign, bool second, GError **error)
{
	g_autoptr(GPtrArray) open = g_ptr_array_new();
	g_autoptr(GPtrArray) guests = NULL;
	bool ok;

	campaign->second_round = second;
	for (unsigned int i = 0; i < campaign->chosen->len; i++) {
		if (is_open(campaign, campaign->chosen->pdata[i]))
			g_ptr_array_add(open, campaign->chosen->pdata[i]);
	}
	if (second && open->len)
		progress_print("\nThe rest of the suite:\n");

	guests = one_per_guest(open);
	campaign->open = open;
	ok = run_phase(campaign, "running the clean driver for", try_clean, guests, error) &&
	     run_phase(campaign, "trying", try_fault, open, error);
	campaign->open = NULL;
	return ok;
}

bool campaign_run(struct campaign *campaign, GError **error)
{
	return run_round(campaign, false, error) &&
	       (campaign->claims_only || run_round(campaign, true, error)) && save(campaign, error);
}

static bool check_clean(struct campaign *campaign, const struct fault *fault, const char *subtest)
{
	const char *result = score_clean_result(campaign->score, fault, subtest);
	g_autofree char *guest = fault_guest(fault);

	if (is_good(result) || g_str_equal(result, "notrun"))
		return true;

	warn_user("%s does not pass on the clean driver in %s", subtest, guest);
	return false;
}

bool campaign_check_clean(struct campaign *campaign)
{
	g_autoptr(GPtrArray) guests = one_per_guest(campaign->chosen);
	bool passed = true;

	for (unsigned int i = 0; i < guests->len; i++) {
		passed &= check_clean(campaign, guests->pdata[i], NAME_OF_BOOT);
		passed &= check_clean(campaign, guests->pdata[i], NAME_OF_BETWEEN);
		for (unsigned int j = 0; j < campaign->catalog->len; j++) {
			const struct subtest *subtest = campaign->catalog->pdata[j];

			passed &= check_clean(campaign, guests->pdata[i], subtest->name);
		}
	}
	return passed;
}
