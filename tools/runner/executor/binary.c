// SPDX-License-Identifier: MIT
/* Starts, paces, watches and stops a test binary. */
#include "tools/runner/executor/binary.h"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "lib/protocol.h"
#include "lib/util.h"
#include "tools/runner/executor/health.h"
#include "tools/runner/executor/recorder.h"
#include "tools/runner/executor/sources.h"
#include "tools/runner/records.h"

#define SIGNAL_CODE_BASE 128
#define EXIT_NOT_STARTED 127

static void find_result(const char *line);

static struct {
	pid_t pid; /* 0 if none */
	bool exited;
	int code;
	int input;
	struct stream out, err;
	char result_prefix[LINE_BYTES];
	const char *result;
} binary = {
	.out = { .fd = -1, .tag = RECORD_OUT, .inspect = find_result },
	.err = { .fd = -1, .tag = RECORD_ERR },
};

static int kmsg_fd, timeout_seconds;
static volatile sig_atomic_t asked_to_stop;

double seconds_now(void)
{
	return (double)gtt_now_ns() / GTT_NS_PER_SECOND;
}

static void on_signal(int number)
{
	asked_to_stop |= number == SIGTERM || number == SIGINT || number == SIGHUP;
}

static void set_scheduling(int policy)
{
	sched_setscheduler(0, policy, &(struct sched_param){ 0 });
}

void binary_init(int kmsg, int timeout)
{
	static const int handled[] = { SIGCHLD, SIGTERM, SIGINT, SIGHUP, SIGPIPE, SIGXFSZ };
	struct sigaction action = { .sa_handler = on_signal };
	sigset_t blocked;

	kmsg_fd = kmsg;
	timeout_seconds = timeout;

	/* Else each line that a test prints would take the processor from it, for us to read. */
	set_scheduling(SCHED_BATCH);

	/* Signals arrive only inside ppoll(), so that none slips between a check and the wait. */
	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(handled); i++) {
		sigaddset(&blocked, handled[i]);
		sigaction(handled[i], &action, NULL);
	}
	sigprocmask(SIG_BLOCK, &blocked, NULL);
}

static void find_result(const char *line)
{
	static const char *const words[][2] = {
		{ "SUCCESS", "pass" }, { "SKIP", "skip" },	 { "FAIL", "fail" },
		{ "CRASH", "crash" },  { "TIMEOUT", "timeout" },
	};
	const char *word = strstr(line, binary.result_prefix);

	if (!word)
		return;
	word += strlen(binary.result_prefix);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strncmp(word, words[i][0], strlen(words[i][0])))
			binary.result = words[i][1];
}

static _Noreturn void exec_binary(const char *const *argv, pid_t parent, int in, int out, int err)
{
	sigset_t none;

	/* SIGTERM lets it put back what it has changed. */
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	signal(SIGTERM, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (getppid() != parent)
		_exit(EXIT_NOT_STARTED);

	set_scheduling(SCHED_OTHER);
	setpgid(0, 0);
	dup2(in, STDIN_FILENO);
	dup2(out, STDOUT_FILENO);
	dup2(err, STDERR_FILENO);
	execv(argv[0], (char *const *)argv);
	dprintf(STDERR_FILENO, "cannot run %s: %m\n", argv[0]);
	_exit(EXIT_NOT_STARTED);
}

static void start(const char *const *argv)
{
	pid_t self = getpid();
	int in[2], out[2], err[2];

	if (pipe2(in, O_CLOEXEC) || pipe2(out, O_CLOEXEC) || pipe2(err, O_CLOEXEC))
		give_up("cannot make a pipe: %m");

	binary.pid = fork();
	if (binary.pid < 0)
		give_up("cannot start %s: %m", argv[0]);
	if (!binary.pid)
		exec_binary(argv, self, in[0], out[1], err[1]);

	setpgid(binary.pid, binary.pid);
	close(in[0]);
	close(out[1]);
	close(err[1]);
	fcntl(out[0], F_SETFL, O_NONBLOCK);
	fcntl(err[0], F_SETFL, O_NONBLOCK);
	binary.exited = false;
	binary.input = in[1];
	binary.out.fd = out[0];
	binary.err.fd = err[0];
}

void binary_ensure(const char *path)
{
	char timeout[16];

	snprintf(timeout, sizeof(timeout), "%d", timeout_seconds);
	if (!binary.pid)
		start((const char *[]){ path, "--paced", "--timeout", timeout, NULL });
}

static void close_stream(struct stream *stream)
{
	if (stream->fd >= 0)
		close(stream->fd);
	stream->fd = -1;
}

static void check_for_exit(void)
{
	int status;

	if (binary.exited || waitpid(binary.pid, &status, WNOHANG) <= 0)
		return;
	binary.exited = true;
	binary.code = WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_CODE_BASE + WTERMSIG(status);
}

/* Sleeps until something happens, for a second at most, and records it. */
static void wait_for_news(void)
{
	static const struct timespec second = { .tv_sec = 1 };
	struct pollfd fds[] = {
		{ binary.out.fd, POLLIN },
		{ binary.err.fd, POLLIN },
		{ kmsg_fd, POLLIN },
	};
	sigset_t none;
	int ready;

	sigemptyset(&none);
	ready = ppoll(fds, ARRAY_SIZE(fds), &second, &none);

	if (fds[0].revents && !stream_drain(&binary.out))
		close_stream(&binary.out);
	if (fds[1].revents && !stream_drain(&binary.err))
		close_stream(&binary.err);
	/* A warning or a silence can be the last thing before the machine dies. */
	if ((fds[2].revents && kmsg_drain()) || !ready)
		recorder_commit();
	check_for_exit();
}

static bool wait_for_exit(void)
{
	double deadline = seconds_now() + grace_seconds(timeout_seconds);

	while (!binary.exited && seconds_now() < deadline)
		wait_for_news();
	return binary.exited;
}

static bool terminate(void)
{
	kill(-binary.pid, SIGTERM);
	if (!wait_for_exit())
		kill(-binary.pid, SIGKILL);
	return wait_for_exit();
}

/* Waits for the binary's exit or, if @paced, its result. Stops it, and fails, if neither comes. */
static bool await(double seconds, bool paced)
{
	double deadline = seconds_now() + seconds;

	while (!(paced && binary.result) && !binary.exited && !asked_to_stop &&
	       seconds_now() < deadline)
		wait_for_news();

	if (asked_to_stop) {
		terminate();
		_exit(EXECUTOR_DONE);
	}
	if (binary.exited)
		stream_drain(&binary.out);
	if (binary.exited || (paced && binary.result))
		return true;

	record(RECORD_NOTE, "no result after %d s, so the test binary was stopped",
	       timeout_seconds);
	health_show_blocked_tasks();
	terminate();
	return false;
}

const char *binary_run_subtest(const char *name)
{
	snprintf(binary.result_prefix, sizeof(binary.result_prefix), GTT_LINE_RESULT "%s: ", name);
	binary.result = NULL;
	dprintf(binary.input, "%s\n", name);

	if (!await(timeout_seconds + grace_seconds(timeout_seconds), true))
		return "timeout";
	if (binary.result)
		return binary.result;
	return binary.code > SIGNAL_CODE_BASE ? "crash" : "incomplete";
}

const char *binary_run_whole(const char *const *argv)
{
	start(argv);
	if (!await(timeout_seconds, false))
		return "timeout";
	if (binary.code > SIGNAL_CODE_BASE)
		return "crash";
	if (binary.code == IGT_EXIT_SKIP)
		return "skip";
	return binary.code ? "fail" : "pass";
}

void binary_end_subtest(void)
{
	stream_end_subtest(&binary.out);
	stream_end_subtest(&binary.err);
}

int binary_finish(void)
{
	close(binary.input);
	if (!wait_for_exit())
		terminate();
	kill(-binary.pid, SIGKILL);

	binary_end_subtest();
	close_stream(&binary.out);
	close_stream(&binary.err);
	binary.pid = 0;
	return binary.exited ? binary.code : BINARY_STUCK;
}
