// SPDX-License-Identifier: MIT
/* Starts the executor, follows its journal and accounts for its end. */
#include "tools/runner/session.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "lib/protocol.h"
#include "tools/common/paths.h"
#include "tools/common/text.h"
#include "tools/launch/launch.h"
#include "tools/runner/igt.h"
#include "tools/runner/records.h"

/* The executor waits out the timeout, then a grace each for the binary, SIGTERM and SIGKILL. */
#define WATCHDOG_GRACES 5
/* Before the first subtest, it has to be loaded and to read the boot log. */
#define STARTUP_SECONDS 60
#define CHUNK_BYTES	65536

struct session {
	struct run *run;
	struct journal *journal;
	int fd; /* of the journal */
	char *simulator_log;

	struct launch *launch;
	GString *complaints; /* the executor's stderr */

	gint64 last_step; /* when the journal last advanced */
	bool stopped;
};

static void on_output(enum stream stream, const char *bytes, size_t size, void *data)
{
	struct session *session = data;

	if (stream == STREAM_STDERR && session->complaints->len < CHUNK_BYTES)
		g_string_append_len(session->complaints, bytes, size);
}

static char **executor_argv(const struct session *session, const struct igt *igt,
			    GPtrArray *subtests)
{
	const struct plan *plan = session->run->plan;
	g_autofree char *journal = realpath(session->journal->name, NULL);
	g_autofree char *timeout = g_strdup_printf("%d", plan->timeout);
	const char *uname = run_fact(session->run, FACT_UNAME);
	g_autoptr(GStrvBuilder) argv = g_strv_builder_new();

	g_strv_builder_add_many(argv, path_of(PATH_EXECUTOR), "--journal", journal, "--timeout",
				timeout, NULL);
	if (igt)
		g_strv_builder_add_many(argv, "--tests", igt->tests, "--igt", NULL);
	else
		g_strv_builder_add_many(argv, "--tests", plan->test_root ?: path_of(PATH_TESTS),
					NULL);
	if (session->simulator_log)
		g_strv_builder_add_many(argv, "--guest", "--simulator-log", session->simulator_log,
					NULL);
	if (uname)
		g_strv_builder_add_many(argv, "--uname", uname, NULL);
	for (unsigned int i = 0; i < subtests->len; i++)
		g_strv_builder_add(argv, subtests->pdata[i]);
	return g_strv_builder_end(argv);
}

static bool start_executor(struct session *session, char **argv, char **settings,
			   const char *folder, GError **error)
{
	g_auto(GStrv) env =
		g_environ_setenv(g_strdupv(settings), GTT_ENV_RESULTS_DIR, folder, TRUE);
	const struct program program = {
		.target = session->run->target,
		.argv = (const char *const *)argv,
		.env = (const char *const *)env,
		.out_dir = folder,
		.simulator_log = session->simulator_log,
		.patience = STARTUP_SECONDS,
		.output = on_output,
		.data = session,
	};

	if (!session->simulator_log || file_save(session->simulator_log, "", 0, error))
		session->launch = launch_start(&program, error);
	return session->launch;
}

static bool begin(struct session *session, GPtrArray *subtests, GError **error)
{
	struct run *run = session->run;
	g_autofree char *folder = NULL;
	g_auto(GStrv) argv = NULL;
	g_autoptr(Igt) igt = NULL;

	if (run->plan->igt && !(igt = igt_find(run->plan->test_root, error)))
		return false;
	session->journal = run_new_journal(run, "", error);
	if (!session->journal)
		return false;
	session->fd = open(session->journal->name, O_RDONLY | O_CLOEXEC);
	folder = realpath(run->folder, NULL);
	if (session->fd < 0 || !folder)
		return fail_errno(error, "cannot open %s", session->journal->name);

	if (!run->target->hw)
		session->simulator_log = g_strdup_printf("%s/" JOURNAL_FOLDER "/%u.simulator",
							 folder, run->journals);
	argv = executor_argv(session, igt, subtests);
	return start_executor(session, argv, igt ? igt->environment : NULL, folder, error);
}

struct session *session_start(struct run *run, GPtrArray *subtests, GError **error)
{
	struct session *session = g_new0(struct session, 1);

	session->run = run;
	session->fd = -1;
	session->complaints = g_string_new(NULL);
	if (!begin(session, subtests, error))
		g_clear_pointer(&session, session_free);
	return session;
}

static void follow_journal(struct session *session)
{
	int timeout = session->run->plan->timeout;
	unsigned int steps = session->journal->steps;
	char chunk[CHUNK_BYTES];
	ssize_t size;

	/* We wrote the header, and only that can make journal_feed() fail. */
	while ((size = read(session->fd, chunk, sizeof(chunk))) > 0)
		journal_feed(session->journal, chunk, size, NULL);

	if (session->journal->steps != steps) {
		session->last_step = g_get_monotonic_time();
		fdatasync(session->fd);
		launch_expect(session->launch, timeout + WATCHDOG_GRACES * grace_seconds(timeout));
	}
}

static double seconds_since_step(const struct session *session)
{
	return (double)(g_get_monotonic_time() - session->last_step) / G_USEC_PER_SEC;
}

/* Adds a record for each line of @text but the first @skip. */
static void add_records(GString *records, const char *tag, const char *text, unsigned int skip)
{
	g_autofree char *printable = text_printable(text ?: "", -1);
	char *rest = printable;

	for (unsigned int number = 0; rest && *rest; number++) {
		const char *line = strsep(&rest, "\n");

		if (number >= skip)
			g_string_append_printf(records, "%s %s\n", tag, line);
	}
}

/* Says why the executor ended before its time. */
static char *describe_death(const struct session *session)
{
	const struct ending *ending = launch_ending(session->launch);

	return ending->end == END_EXITED ?
		       g_strdup_printf("the executor ended with code %d", ending->exit_code) :
		       g_strdup(ending->message);
}

static void record_death(const struct session *session, GString *records)
{
	g_autofree char *cause = describe_death(session);
	g_autofree char *complaints = NULL;

	if (session->simulator_log)
		g_file_get_contents(session->simulator_log, &complaints, NULL, NULL);
	add_records(records, RECORD_SIM, complaints, session->journal->sim_lines);
	add_records(records, RECORD_NOTE, cause, 0);
	if (session->journal->running)
		g_string_append_printf(
			records, RECORD_RESULT " %s %.3f\n",
			launch_ending(session->launch)->end == END_HUNG ? "timeout" : "incomplete",
			seconds_since_step(session));
}

/* Drops a record that was torn by the executor's end, and appends @records. */
static bool append_records(struct session *session, const GString *records, GError **error)
{
	struct journal *journal = session->journal;
	off_t whole = lseek(session->fd, 0, SEEK_CUR) - journal->unread->len;
	int fd = open(journal->name, O_WRONLY | O_APPEND | O_CLOEXEC);
	bool done = (fd >= 0 && !ftruncate(fd, whole) &&
		     file_write_all(fd, records->str, records->len) && !fdatasync(fd)) ||
		    fail_errno(error, "cannot write %s", journal->name);

	if (fd >= 0)
		close(fd);
	g_string_truncate(journal->unread, 0);
	return done && journal_feed(journal, records->str, records->len, error);
}

/* Sets @error if there is no sense in another session. */
static void find_trouble(const struct session *session, GError **error)
{
	const struct ending *ending = launch_ending(session->launch);
	g_autofree char *complaints = g_strchomp(text_printable(session->complaints->str, -1));
	g_autofree char *cause = describe_death(session);

	if (ending->end == END_NEVER_STARTED)
		fail_unable(error, "%s", ending->message);
	else if (ending->exit_code == EXECUTOR_UNABLE)
		fail_unable(error, "%s", complaints);
	else if (session->journal->damaged)
		fail_unable(error, "%s:%u: the executor wrote a damaged record",
			    session->journal->name, session->journal->lines);
	else if (!session->journal->steps)
		fail_unable(error, "no subtest started: %s\n%s", cause, complaints);
	else if (session->run->target->hw &&
		 (ending->end == END_HUNG || ending->exit_code == EXECUTOR_UNFIT))
		fail_unable(error, "this machine is unfit for more tests until it is rebooted");
}

static void conclude(struct session *session)
{
	const struct ending *ending = launch_ending(session->launch);
	bool orderly = ending->exit_code == EXECUTOR_UNABLE ||
		       ending->exit_code == EXECUTOR_UNFIT ||
		       (ending->exit_code == EXECUTOR_DONE && !session->journal->running);
	bool died = !orderly && !session->stopped && session->journal->steps;
	g_autoptr(GString) records = g_string_new(NULL);
	GError *trouble = NULL;

	if (died)
		record_death(session, records);
	if (died || ending->exit_code == EXECUTOR_UNFIT)
		add_records(records, RECORD_CONSOLE, ending->console, 0);
	g_string_append_printf(records, RECORD_END " %.3f\n", time_of_day());

	if (!session->stopped)
		find_trouble(session, &trouble);
	append_records(session, records, trouble ? NULL : &trouble);
	if (!session->run->trouble)
		session->run->trouble = g_steal_pointer(&trouble);
	g_clear_error(&trouble);
}

bool session_poll(struct session *session)
{
	follow_journal(session);
	if (!launch_ending(session->launch))
		return true;
	conclude(session);
	return false;
}

void session_stop(struct session *session)
{
	if (!session->stopped)
		launch_stop(session->launch);
	session->stopped = true;
}

const char *session_subtest(const struct session *session)
{
	return session->journal->running ? session->journal->running->name : NULL;
}

void session_free(struct session *session)
{
	g_clear_pointer(&session->launch, launch_free);
	g_clear_pointer(&session->journal, journal_close);
	if (session->fd >= 0)
		close(session->fd);
	if (session->simulator_log)
		unlink(session->simulator_log);
	g_string_free(session->complaints, TRUE);
	g_free(session->simulator_log);
	g_free(session);
}
