// SPDX-License-Identifier: MIT
/*
 * The order of work. In the first round each fault meets the subtests of the claims that it
 * breaks; in the second, those that got through meet the rest. Before each round, the subtests
 * that it needs run on the clean driver. Every run is a `gttcheck run`, as a user would start it.
 */

#include "tools/faults/campaign.h"

#include <glib/gstdio.h>
#include <string.h>

#include "tools/common/child.h"
#include "tools/common/paths.h"
#include "tools/common/progress.h"
#include "tools/common/text.h"
#include "tools/results/stored_run.h"
#include "tools/runner/catalog.h"
#include "tools/runner/journal.h"

#define UNFINISHED "gttcheck: the run is not complete"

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

const struct driver *campaign_driver(const struct campaign *campaign, const struct fault *fault)
{
	return fault->debug ? campaign->debug_driver : campaign->driver;
}

static bool compile(struct campaign *campaign, const struct fault *fault, GError **error)
{
	return driver_build(campaign_driver(campaign, fault), fault, NULL, error);
}

bool campaign_compile(struct campaign *campaign, GError **error)
{
	return run_phase(campaign, "compiling", compile, campaign->chosen, error);
}

static bool save(struct campaign *campaign, GError **error)
{
	g_autofree char *score = g_build_filename(campaign->folder, CAMPAIGN_SCORE, NULL);
	g_autofree char *table = g_build_filename(campaign->folder, CAMPAIGN_TABLE, NULL);
	g_autofree char *text = NULL;
	bool saved;

	g_mutex_lock(&campaign->lock);
	text = table_markdown(campaign->score, campaign->listed, campaign->catalog);
	saved = score_save(campaign->score, score, error) && file_save(table, text, -1, error);
	g_mutex_unlock(&campaign->lock);
	return saved;
}

static bool comes_first(const struct fault *fault, const struct subtest *subtest)
{
	if (fault->igt_tests)
		return g_ptr_array_find_with_equal_func(fault->igt_tests, subtest->name,
							g_str_equal, NULL);
	if (fault->subtests)
		return g_regex_match(fault->subtests, subtest_short_name(subtest->name), 0, NULL);
	return g_strv_contains((const char *const *)fault->claims, subtest->claim);
}

/* Whether @subtest is one to run on @fault in the present round. */
static bool is_due(const struct campaign *campaign, const struct fault *fault,
		   const struct subtest *subtest)
{
	return comes_first(fault, subtest) != campaign->second_round;
}

static bool is_due_in_guest(const struct campaign *campaign, const char *guest,
			    const struct subtest *subtest)
{
	for (unsigned int i = 0; i < campaign->open->len; i++) {
		const struct fault *fault = campaign->open->pdata[i];

		if (g_str_equal(fault->guest, guest) && is_due(campaign, fault, subtest))
			return true;
	}
	return false;
}

/*
 * Returns the names of the subtests to run in the guest of @fault: on the clean driver those that
 * some fault needs and that have not yet passed or skipped there, and on the fault those that
 * passed.
 */
static GPtrArray *choose(struct campaign *campaign, const struct fault *fault, bool clean)
{
	GPtrArray *names = g_ptr_array_new();

	g_mutex_lock(&campaign->lock);
	for (unsigned int i = 0; i < campaign->catalog->len; i++) {
		const struct subtest *subtest = campaign->catalog->pdata[i];
		enum result result =
			score_clean_result(campaign->score, fault->guest, subtest->name);

		if (clean ? result != RESULT_PASS && result != RESULT_SKIP &&
				    is_due_in_guest(campaign, fault->guest, subtest) :
			    result == RESULT_PASS && is_due(campaign, fault, subtest))
			g_ptr_array_add(names, subtest->name);
	}
	g_mutex_unlock(&campaign->lock);
	return names;
}

/* Failed subtests and a driver that does not load are answers; any other end is an error. */
static bool run_to_end(const char *const *argv, GString *messages, GError **error)
{
	g_autoptr(GSubprocessLauncher) launcher =
		child_launcher(G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
	g_autoptr(GSubprocess) child = g_subprocess_launcher_spawnv(launcher, argv, error);
	g_autoptr(GBytes) output = NULL;
	g_autofree char *text = NULL;
	g_autofree char *ending = NULL;
	int code;

	if (!child || !g_subprocess_communicate(child, NULL, NULL, NULL, &output, error))
		return false;

	text = text_printable(g_bytes_get_data(output, NULL) ?: "",
			      (gssize)g_bytes_get_size(output));
	/* The run cannot be resumed as its last line advises, since its module is not kept. */
	if (strstr(text, UNFINISHED))
		*strstr(text, UNFINISHED) = '\0';
	g_string_assign(messages, g_strchomp(text));
	code = g_subprocess_get_if_exited(child) ? g_subprocess_get_exit_status(child) : -1;
	if (code == EXIT_OK || code == EXIT_FAILED || code == EXIT_UNABLE)
		return true;

	ending = child_describe_status(g_subprocess_get_status(child));
	return fail_unable(error, "gttcheck run %s\n%s", ending, text);
}

/* i915 may give up on the GPU with no more than a notice, which only the run's journal keeps. */
static void add_last_words(GString *messages, const char *folder)
{
	g_autofree char *words = journal_last_driver_message(folder);

	if (words)
		g_string_append_printf(messages, "\nThe kernel says: %s", words);
}

/*
 * Runs @subtests in the guest of @fault, on a driver with that fault unless @clean. The files
 * go to a folder whose name ends in @suffix. If the guest does not boot, the results are empty.
 */
static struct stored_run *run_suite(const struct campaign *campaign, const struct fault *fault,
				    bool clean, const char *suffix, GPtrArray *subtests,
				    bool fail_fast, GString *messages, GError **error)
{
	g_autofree char *folder =
		g_strconcat(campaign->folder, "/" CAMPAIGN_RUNS "/", clean ? "clean." : "",
			    clean ? fault->guest : fault->name,
			    campaign->second_round ? ".rest" : "", suffix, NULL);
	g_autofree char *module = g_strconcat(folder, ".ko", NULL);
	g_autofree char *list = g_build_filename(folder, "subtests.txt", NULL);
	g_autofree char *results = g_build_filename(folder, RESULTS_FILE, NULL);
	g_autofree char *seconds = g_strdup_printf("%d", campaign->timeout);
	g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
	g_autoptr(StoredRun) run = stored_run_new();
	g_autoptr(GString) names = g_string_new(NULL);
	g_auto(GStrv) argv = NULL;
	bool ran;

	for (unsigned int i = 0; i < subtests->len; i++)
		g_string_append_printf(names, "%s\n", (const char *)subtests->pdata[i]);
	g_strv_builder_add_many(builder, path_of(PATH_GTTCHECK), fault->igt_tests ? "igt" : "run",
				"--sim", fault->platform, "--kernel", DRIVER_SERIES, "--i915",
				module, "--test-list", list, "--jobs", "1", "--out", folder, NULL);
	if (campaign->timeout)
		g_strv_builder_add_many(builder, "--timeout", seconds, NULL);
	if (fault->debug)
		g_strv_builder_add(builder, "--debug");
	if (fault->iommu)
		g_strv_builder_add(builder, "--iommu");
	g_strv_builder_add_many(builder, "--board", board_names[fault->board], NULL);
	if (fail_fast)
		g_strv_builder_add(builder, "--fail-fast");
	argv = g_strv_builder_end(builder);

	ran = file_remove_tree(folder, error) && file_make_folder(folder, error) &&
	      file_save(list, names->str, -1, error) &&
	      driver_build(campaign_driver(campaign, fault), clean ? fault->base : fault, module,
			   error) &&
	      run_to_end((const char *const *)argv, messages, error);
	g_unlink(module);
	if (!ran ||
	    (g_file_test(results, G_FILE_TEST_EXISTS) && !stored_run_load(run, results, error)))
		return NULL;

	run->results = run->results ?: results_new();
	add_last_words(messages, folder);
	return g_steal_pointer(&run);
}

/* Returns those of @subtests for which @test gives @wanted. */
static GPtrArray *pick(GPtrArray *subtests, const struct stored_run *run,
		       bool (*test)(const struct results *, const char *), bool wanted)
{
	GPtrArray *picked = g_ptr_array_new();

	for (unsigned int i = 0; i < subtests->len; i++)
		if (test(run->results, subtests->pdata[i]) == wanted)
			g_ptr_array_add(picked, subtests->pdata[i]);
	return picked;
}

static bool try_clean(struct campaign *campaign, const struct fault *fault, GError **error)
{
	g_autoptr(GPtrArray) subtests = choose(campaign, fault, true);
	g_autoptr(GString) messages = g_string_new(NULL);
	g_autoptr(StoredRun) run = NULL;

	if (!subtests->len)
		return true;
	run = run_suite(campaign, fault, true, "", subtests, false, messages, error);
	if (!run)
		return false;
	for (unsigned int i = 0; i < subtests->len; i++)
		if (!has_run(run->results, subtests->pdata[i]))
			return fail_unable(error, "the clean driver does not run in %s:\n%s",
					   fault->guest, messages->str);

	g_mutex_lock(&campaign->lock);
	score_add_clean(campaign->score, fault->guest, run->results);
	progress_print("ran %u subtest%s on the clean driver in %s\n", subtests->len,
		       plural(subtests->len), fault->guest);
	g_mutex_unlock(&campaign->lock);
	return save(campaign, error);
}

/*
 * Runs @subtests on @fault, then in a new guest those that failed a check, and adds both runs to
 * @record. Returns the subtests that did not run.
 */
static GPtrArray *try_subtests(struct campaign *campaign, const struct fault *fault,
			       struct record *record, GPtrArray *subtests, bool fail_fast,
			       GError **error)
{
	const char *suffix = campaign->fail_fast && !fail_fast ? ".more" : "";
	g_autofree char *again_suffix = g_strconcat(suffix, ".again", NULL);
	g_autoptr(GString) messages = g_string_new(NULL);
	g_autoptr(GString) later_messages = g_string_new(NULL);
	g_autoptr(StoredRun) run =
		run_suite(campaign, fault, false, suffix, subtests, fail_fast, messages, error);
	g_autoptr(GPtrArray) failed = run ? pick(subtests, run, failed_a_check, true) : NULL;
	g_autoptr(StoredRun) again = NULL;

	/* A checker may report the fault as the driver loads. Any subtest will load it again. */
	if (run && !failed->len && failed_a_check(run->results, NAME_OF_BOOT))
		g_ptr_array_add(failed, subtests->pdata[0]);
	if (run && failed->len)
		again = run_suite(campaign, fault, false, again_suffix, failed, false,
				  later_messages, error);
	if (!run || (failed->len && !again))
		return NULL;

	g_mutex_lock(&campaign->lock);
	score_add_run(campaign->score, record,
		      &(struct faulty_run){ subtests, fail_fast, run->results, messages->str,
					    again ? again->results : NULL });
	g_mutex_unlock(&campaign->lock);
	return pick(subtests, run, has_run, false);
}

static bool needs_second_round(const struct campaign *campaign, const struct record *record)
{
	return !campaign->claims_only && !record->whole_suite &&
	       (campaign->whole_suite || record->verdict < FAULT_NOT_LOADED);
}

static bool try_fault(struct campaign *campaign, const struct fault *fault, GError **error)
{
	g_autoptr(GPtrArray) subtests = choose(campaign, fault, false);
	g_autofree char *line = NULL;
	struct record *record;

	g_mutex_lock(&campaign->lock);
	if (!campaign->second_round)
		score_new_record(campaign->score, fault->name, fault->digest);
	record = score_record(campaign->score, fault);
	record->pending = true;
	g_mutex_unlock(&campaign->lock);

	/* If --fail-fast stops at a result that is no catch, the others must still run. */
	for (bool fail_fast = campaign->fail_fast; subtests->len; fail_fast = false) {
		GPtrArray *left = try_subtests(campaign, fault, record, subtests, fail_fast, error);

		if (!left)
			return false;
		g_ptr_array_unref(subtests);
		subtests = left;
		if (!fail_fast || record->verdict == FAULT_CAUGHT)
			break;
	}

	g_mutex_lock(&campaign->lock);
	record->fail_fast = campaign->fail_fast && record->verdict == FAULT_CAUGHT && subtests->len;
	record->whole_suite = campaign->second_round;
	record->pending = needs_second_round(campaign, record);
	line = table_line(campaign->score, fault);
	progress_print("%s\n", line);
	g_mutex_unlock(&campaign->lock);
	return save(campaign, error);
}

static bool is_open(const struct campaign *campaign, const struct fault *fault)
{
	const struct record *record = score_record(campaign->score, fault);
	enum fault_verdict verdict = score_verdict(campaign->score, fault);

	if (campaign->second_round)
		return needs_second_round(campaign, record);
	return verdict != FAULT_CAUGHT && !(verdict == FAULT_UNOBSERVABLE && record->whole_suite);
}

static bool run_round(struct campaign *campaign, bool second, GError **error)
{
	g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
	g_autoptr(GPtrArray) one_per_guest = g_ptr_array_new();

	campaign->second_round = second;
	g_ptr_array_set_size(campaign->open, 0);
	for (unsigned int i = 0; i < campaign->chosen->len; i++) {
		struct fault *fault = campaign->chosen->pdata[i];

		if (!is_open(campaign, fault))
			continue;
		g_ptr_array_add(campaign->open, fault);
		if (g_hash_table_add(seen, fault->guest))
			g_ptr_array_add(one_per_guest, fault);
	}
	if (second && campaign->open->len)
		progress_print("\nThe rest of the suite:\n");

	return run_phase(campaign, "running the clean driver for", try_clean, one_per_guest,
			 error) &&
	       run_phase(campaign, "trying", try_fault, campaign->open, error);
}

bool campaign_run(struct campaign *campaign, GError **error)
{
	g_autoptr(GPtrArray) open = g_ptr_array_new();

	campaign->open = open;
	return run_round(campaign, false, error) && run_round(campaign, true, error) &&
	       save(campaign, error);
}

bool campaign_passed(const struct campaign *campaign)
{
	g_autoptr(GHashTable) guests = g_hash_table_new(g_str_hash, g_str_equal);
	bool passed = true;

	for (unsigned int i = 0; i < campaign->chosen->len; i++) {
		const struct fault *fault = campaign->chosen->pdata[i];
		GTree *clean = g_tree_lookup(campaign->score->clean, fault->guest);

		passed &= score_verdict(campaign->score, fault) >= FAULT_UNOBSERVABLE;
		if (!clean || !g_hash_table_add(guests, fault->guest))
			continue;
		for (GTreeNode *node = g_tree_node_first(clean); node;
		     node = g_tree_node_next(node)) {
			if (GPOINTER_TO_INT(g_tree_node_value(node)) < RESULT_WARN)
				continue;
			warn_user("%s does not pass on the clean driver in %s",
				  (char *)g_tree_node_key(node), fault->guest);
			passed = false;
		}
	}
	return passed;
}
