// SPDX-License-Identifier: MIT
/* The order of work: compile, run the clean driver in each kind of guest, then each fault. */

#include "tools/faults/campaign.h"

#include <glib/gstdio.h>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/faults/suite.h"
#include "tools/faults/table.h"
#include "tools/runner/catalog.h"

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

enum choice {
	UNSETTLED,    /* not yet seen to pass or skip on the clean driver */
	OF_CLAIMS,    /* passes there, and checks a claim that the fault breaks */
	OTHER_CLAIMS, /* passes there, and checks another */
	SKIPPED,
};

static enum choice classify(json_object *score, const struct fault *fault,
			    const struct subtest *subtest)
{
	const char *result = score_clean_result(score, fault, subtest->name);

	if (!g_str_equal(result, "pass"))
		return g_str_equal(result, "skip") ? SKIPPED : UNSETTLED;

	return g_strv_contains((const char *const *)fault->claims, subtest->claim) ? OF_CLAIMS :
										     OTHER_CLAIMS;
}

/* Returns the names of some subtests. They stay the catalog's. */
static GPtrArray *choose(struct campaign *campaign, const struct fault *fault, enum choice choice)
{
	g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&campaign->lock);
	GPtrArray *names = g_ptr_array_new();

	for (unsigned int i = 0; i < campaign->catalog->len; i++) {
		const struct subtest *subtest = campaign->catalog->pdata[i];

		if (classify(campaign->score, fault, subtest) == choice)
			g_ptr_array_add(names, subtest->name);
	}
	return names;
}

/* Runs @subtests in the guest of @fault, on a driver with @injected, as the run @name. */
static json_object *run_driver(struct campaign *campaign, const struct fault *fault,
			       const struct fault *injected, GPtrArray *subtests, const char *name,
			       GError **error)
{
	g_autofree char *runs = g_build_filename(campaign->folder, CAMPAIGN_RUNS, NULL);
	g_autofree char *folder = g_build_filename(runs, name, NULL);
	g_autofree char *module = g_strconcat(folder, ".ko", NULL);
	g_autofree char *messages = NULL;
	g_autoptr(json_object) tests = NULL;

	if (g_mkdir_with_parents(runs, 0755) != 0)
		fail_errno(error, "cannot create %s", runs);
	else if (driver_link(campaign->driver, injected, module, error))
		tests = suite_run(fault, module, subtests, folder, &messages, error);
	g_unlink(module);

	if (tests && !injected && !json_object_object_length(tests)) {
		fail_unable(error, "the clean driver does not run in %s:\n%s", folder, messages);
		return NULL;
	}
	return g_steal_pointer(&tests);
}

static bool try_clean(struct campaign *campaign, const struct fault *fault, GError **error)
{
	g_autoptr(GPtrArray) subtests = choose(campaign, fault, UNSETTLED);
	g_autofree char *guest = fault_guest(fault);
	g_autofree char *name = g_strconcat("clean.", guest, NULL);
	g_autoptr(GMutexLocker) locker = NULL;
	g_autoptr(json_object) tests = NULL;

	if (!subtests->len)
		return true;

	tests = run_driver(campaign, fault, NULL, subtests, name, error);
	if (!tests)
		return false;

	locker = g_mutex_locker_new(&campaign->lock);
	score_add_clean(campaign->score, fault, tests);
	progress_print("ran %u subtests on the clean driver in %s\n", subtests->len, guest);
	return save(campaign, error);
}

static bool try_subtests(struct campaign *campaign, const struct fault *fault, enum choice choice,
			 json_object *record, GError **error)
{
	g_autoptr(GPtrArray) subtests = choose(campaign, fault, choice);
	g_autofree char *name = g_strconcat(fault->name, choice == OF_CLAIMS ? "" : ".rest", NULL);
	g_autoptr(json_object) tests = NULL;

	if (!subtests->len)
		return true;

	tests = run_driver(campaign, fault, fault, subtests, name, error);
	if (tests)
		fate_record_add_run(record, subtests, tests);
	return tests != NULL;
}

static bool try_fault(struct campaign *campaign, const struct fault *fault, GError **error)
{
	g_autoptr(json_object) record = fate_record_new(fault);
	g_autoptr(GMutexLocker) locker = NULL;
	g_autofree char *line = NULL;

	if (!try_subtests(campaign, fault, OF_CLAIMS, record, error))
		return false;

	if (campaign->whole_suite || fate_of_record(record, fault) < FATE_NOT_LOADED) {
		if (!try_subtests(campaign, fault, OTHER_CLAIMS, record, error))
			return false;
		json_set_bool(record, "whole_suite", true);
	}

	locker = g_mutex_locker_new(&campaign->lock);
	score_add_record(campaign->score, fault, g_steal_pointer(&record));
	line = table_line(campaign->score, fault);
	progress_print("%s\n", line);
	return save(campaign, error);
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

static bool is_settled(const struct campaign *campaign, const struct fault *fault)
{
	json_object *record = score_record(campaign->score, fault);
	enum fate fate = fate_of_record(record, fault);

	return (fate == FATE_CAUGHT || fate == FATE_UNOBSERVABLE) &&
	       (!campaign->whole_suite || json_get_bool(record, "whole_suite", false));
}

bool campaign_run(struct campaign *campaign, GError **error)
{
	g_autoptr(GPtrArray) guests = one_per_guest(campaign->chosen);
	g_autoptr(GPtrArray) open = g_ptr_array_new();

	for (unsigned int i = 0; i < campaign->chosen->len; i++) {
		if (!is_settled(campaign, campaign->chosen->pdata[i]))
			g_ptr_array_add(open, campaign->chosen->pdata[i]);
	}

	return run_phase(campaign, "running the clean driver for", try_clean, guests, error) &&
	       run_phase(campaign, "trying", try_fault, open, error) && save(campaign, error);
}

bool campaign_check_clean(struct campaign *campaign)
{
	g_autoptr(GPtrArray) guests = one_per_guest(campaign->chosen);
	bool passed = true;

	for (unsigned int i = 0; i < guests->len; i++) {
		g_autoptr(GPtrArray) failed = choose(campaign, guests->pdata[i], UNSETTLED);
		g_autofree char *guest = fault_guest(guests->pdata[i]);

		for (unsigned int j = 0; j < failed->len; j++) {
			warn_user("%s does not pass on the clean driver in %s",
				  (const char *)failed->pdata[j], guest);
			passed = false;
		}
	}
	return passed;
}
