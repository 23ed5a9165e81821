// SPDX-License-Identifier: MIT
/* Keeps up to --jobs sessions going until every subtest has a result. */
#include "tools/runner/schedule.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/common/text.h"
#include "tools/launch/launch.h"
#include "tools/runner/catalog.h"
#include "tools/runner/igt.h"
#include "tools/runner/session.h"
#include "tools/runner/summary.h"

#define MAX_JOBS 256

/* Without --jobs. A guest may come to hold 2.5 GiB, and takes as long to start as 20 subtests. */
#define MAX_DEFAULT_JOBS       4
#define SUBTESTS_WORTH_A_GUEST 20

/* On hardware saving competes with the tests, so it takes at most 1/SAVE_RATIO of the time. */
#define SAVE_RATIO 50
#define POLL_MS	   100

/* Subtests that run one after another, in as many sessions as that takes. */
struct job {
	struct run *run;
	GPtrArray *subtests; /* those that have no result yet */
	struct session *session;
};

struct schedule {
	struct plan *plan;
	const struct manner *manner;
	GPtrArray *jobs;
	unsigned int limit, active; /* jobs that have a session */
	unsigned int done, total;
	gint64 next_save;
	bool failed;
};

static const int stop_signals[] = { SIGINT, SIGTERM, SIGHUP };
static volatile sig_atomic_t caught_signal;

GOptionEntry *manner_options(struct manner *manner)
{
	const GOptionEntry table[] = {
		{ "jobs", 'j', 0, G_OPTION_ARG_INT, &manner->jobs,
		  "Run up to N guests side by side (default: one for each processor, up to 4)",
		  "N" },
		{ "fail-fast", 0, 0, G_OPTION_ARG_NONE, &manner->fail_fast,
		  "Stop at the first unexpected result" },
		{ "quiet", 'q', 0, G_OPTION_ARG_NONE, &manner->quiet,
		  "Print no line for a subtest that passes or skips (the default on a terminal)" },
		{ "verbose", 'v', 0, G_OPTION_ARG_NONE, &manner->verbose,
		  "Print a line for every subtest (the default in a log)" },
		{ NULL },
	};

	return g_memdup2(table, sizeof(table));
}

bool manner_check(const struct manner *manner, GError **error)
{
	return manner->jobs == JOBS_AS_FIT || (manner->jobs >= 1 && manner->jobs <= MAX_JOBS) ||
	       fail_input(error, "--jobs must be from 1 to %d", MAX_JOBS);
}

static unsigned int job_limit(const struct manner *manner)
{
	cpu_set_t usable;

	if (manner->jobs != JOBS_AS_FIT)
		return manner->jobs;
	if (sched_getaffinity(0, sizeof(usable), &usable))
		return MAX_DEFAULT_JOBS;
	return MIN(CPU_COUNT(&usable), MAX_DEFAULT_JOBS);
}

static GPtrArray *pending_subtests(const struct run *run, const struct manner *manner)
{
	GPtrArray *pending = g_ptr_array_new();

	for (unsigned int i = 0; i < run->subtests->len; i++) {
		enum result result = run_result(run, run->subtests->pdata[i]).result;

		if (result == RESULT_NOTRUN ||
		    (result == RESULT_INCOMPLETE && manner->retry_incomplete))
			g_ptr_array_add(pending, run->subtests->pdata[i]);
	}
	return pending;
}

/* One run must not mix the results of two drivers. The executor checks the kernel. */
static bool check_driver(const struct run *run, GError **error)
{
	g_autofree char *checksum = NULL;

	if (!run->target->i915)
		return true;
	checksum = driver_checksum(run->target->i915, error);
	if (checksum && g_strcmp0(checksum, run->driver_sha256) != 0)
		return fail_input(error, "%s has changed since the run began", run->target->i915);
	return checksum;
}

/* Nor those of two versions of IGT. */
static bool check_igt(const struct plan *plan, GError **error)
{
	g_autoptr(Igt) igt = plan->igt ? igt_find(plan->test_root, error) : NULL;

	if (igt && !g_str_equal(igt->version, plan->igt))
		return fail_input(error, "the run began with IGT %s, but %s now holds %s",
				  plan->igt, igt->tests, igt->version);
	return igt || !plan->igt;
}

bool schedule_prepare(const struct plan *plan, const struct manner *manner, GError **error)
{
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		const struct run *run = plan->runs->pdata[i];
		g_autoptr(GPtrArray) pending = pending_subtests(run, manner);

		if (pending->len && !(check_driver(run, error) && check_igt(plan, error) &&
				      launch_prepare(run->target, error)))
			return false;
	}
	return true;
}

static void free_job(void *data)
{
	struct job *job = data;

	g_ptr_array_unref(job->subtests);
	g_free(job);
}

/* Deals a run's pending subtests out to several guests if there are more of those than runs. */
static void add_jobs(struct schedule *schedule, struct run *run)
{
	g_autoptr(GPtrArray) pending = pending_subtests(run, schedule->manner);
	unsigned int guests = MAX(schedule->limit / schedule->plan->runs->len, 1);

	if (schedule->manner->jobs == JOBS_AS_FIT)
		guests = CLAMP(pending->len / SUBTESTS_WORTH_A_GUEST, 1, guests);
	if (run->target->hw)
		guests = 1;
	for (unsigned int guest = 0; guest < MIN(guests, pending->len); guest++) {
		struct job *job = g_new0(struct job, 1);

		job->run = run;
		job->subtests = g_ptr_array_new();
		for (unsigned int i = guest; i < pending->len; i += guests)
			g_ptr_array_add(job->subtests, pending->pdata[i]);
		g_ptr_array_add(schedule->jobs, job);
	}
	schedule->total += run->subtests->len;
	schedule->done += run->subtests->len - pending->len;
}

static bool stopping(const struct schedule *schedule)
{
	return caught_signal || (schedule->failed && schedule->manner->fail_fast);
}

static void strike_off(struct schedule *schedule, const struct run *run, const char *name)
{
	for (unsigned int i = 0, index; i < schedule->jobs->len; i++) {
		struct job *job = schedule->jobs->pdata[i];

		if (job->run == run &&
		    g_ptr_array_find_with_equal_func(job->subtests, name, g_str_equal, &index)) {
			g_ptr_array_remove_index(job->subtests, index);
			schedule->done++;
		}
	}
}

static gint64 processor_time(void)
{
	return (gint64)clock() * G_USEC_PER_SEC / CLOCKS_PER_SEC;
}

/* An error can wait: the journal has every result, and the last save reports it. */
static void save_so_far(struct schedule *schedule, const struct run *run)
{
	gint64 before = processor_time();
	g_autoptr(Results) results = run_results(run);

	results_save(results, run->folder, NULL);
	schedule->next_save = g_get_monotonic_time() + (processor_time() - before) * SAVE_RATIO;
}

/* A terminal has the bar to show progress. A log has only lines. */
static bool shows_every_result(const struct manner *manner)
{
	return manner->verbose ||
	       !(manner->quiet || (progress_is_drawn() && isatty(STDOUT_FILENO)));
}

/* Saves the run's new results, and only then shows them. */
static void publish(struct schedule *schedule, struct run *run)
{
	GPtrArray *finished = run->ledger->finished;

	if (!finished->len)
		return;

	save_so_far(schedule, run);
	for (unsigned int i = 0; i < finished->len; i++) {
		struct subtest_result subtest = run_result(run, finished->pdata[i]);
		enum verdict verdict = subtest.verdict;

		strike_off(schedule, run, subtest.name);
		schedule->failed |= verdict_fails_run(verdict);
		if (shows_every_result(schedule->manner) ||
		    (verdict != VERDICT_PASSED && verdict != VERDICT_SKIPPED))
			summary_print_result(run, &subtest, schedule->done, schedule->total);
	}
	g_ptr_array_set_size(finished, 0);
}

static void tend(struct schedule *schedule, struct job *job)
{
	if (stopping(schedule))
		session_stop(job->session);
	if (!session_poll(job->session)) {
		g_clear_pointer(&job->session, session_free);
		schedule->active--;
	}
	if (!job->session || g_get_monotonic_time() >= schedule->next_save)
		publish(schedule, job->run);
}

static void start(struct schedule *schedule, struct job *job)
{
	struct run *run = job->run;

	if (job->session || !job->subtests->len || run->trouble || stopping(schedule) ||
	    schedule->active >= schedule->limit)
		return;

	if (!run->target->hw)
		progress_print("Booting a guest: %s, %u subtest%s to run\n", run->name,
			       job->subtests->len, plural(job->subtests->len));
	job->session = session_start(run, job->subtests, &run->trouble);
	schedule->active += !!job->session;
}

static void show_activity(const struct schedule *schedule)
{
	g_autoptr(GString) label = g_string_new(NULL);

	for (unsigned int i = 0; i < schedule->jobs->len; i++) {
		const struct job *job = schedule->jobs->pdata[i];
		const char *name = job->session ? session_subtest(job->session) : NULL;

		if (job->session)
			g_string_append_printf(label, "%s ",
					       name ? subtest_short_name(name) : job->run->name);
	}
	progress_update(schedule->done, schedule->total, "%s", label->str);
}

static gboolean ring(void *rung)
{
	*(bool *)rung = true;
	return G_SOURCE_REMOVE;
}

/* Serves the sessions' callbacks for one period. */
static void pause_briefly(void)
{
	bool rung = false;

	g_timeout_add(POLL_MS, ring, &rung);
	while (!rung)
		g_main_context_iteration(NULL, TRUE);
}

static void run_jobs(struct schedule *schedule)
{
	for (;;) {
		for (unsigned int i = 0; i < schedule->jobs->len; i++)
			start(schedule, schedule->jobs->pdata[i]);
		if (!schedule->active)
			break;

		show_activity(schedule);
		pause_briefly();
		for (unsigned int i = 0; i < schedule->jobs->len; i++) {
			struct job *job = schedule->jobs->pdata[i];

			if (job->session)
				tend(schedule, job);
		}
	}
	progress_end();
}

static void on_stop_signal(int number)
{
	caught_signal = number;
}

static void ignore_signal(int number)
{
}

/* Handlers, unlike SIG_IGN, are not passed on to the programs that we start. */
static void catch_signals(void)
{
	/* A second Ctrl-C ends us at once; the journal makes that safe. */
	struct sigaction stop = { .sa_handler = on_stop_signal,
				  .sa_flags = SA_RESETHAND | SA_RESTART };
	struct sigaction before;

	for (size_t i = 0; i < G_N_ELEMENTS(stop_signals); i++)
		if (!sigaction(stop_signals[i], NULL, &before) && before.sa_handler != SIG_IGN)
			sigaction(stop_signals[i], &stop, NULL);
	signal(SIGXFSZ, ignore_signal);
}

int schedule_execute(struct plan *plan, const struct manner *manner)
{
	g_autoptr(GPtrArray) jobs = g_ptr_array_new_with_free_func(free_job);
	struct schedule schedule = {
		.plan = plan, .manner = manner, .jobs = jobs, .limit = job_limit(manner)
	};
	int code;

	catch_signals();
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		struct run *run = plan->runs->pdata[i];

		file_remove_drafts(run->folder);
		if (!run->trouble)
			run_record_known_results(run, &run->trouble);
		add_jobs(&schedule, run);
		/* If we are killed, a report must not take the targets that it finds for all. */
		if (plan->matrix)
			save_so_far(&schedule, run);
	}
	for (unsigned int i = 0; i < plan->runs->len; i++)
		publish(&schedule, plan->runs->pdata[i]);

	run_jobs(&schedule);
	code = summary_conclude(plan);

	if (caught_signal) {
		fflush(stdout);
		raise(caught_signal);
	}
	return code;
}
