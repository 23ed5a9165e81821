// SPDX-License-Identifier: MIT
/* What a running test may ask of the harness. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/file.h"
#include "lib/protocol.h"
#include "lib/test.h"

#define DEFAULT_SEED  1
#define BLOCK_SECONDS 30

static bool parse_number(const char *text, uint64_t *number)
{
	char *end;

	errno = 0;
	*number = strtoull(text, &end, 0);
	return !errno && end != text && !*end && !strchr(text, '-');
}

bool gtt_set_seed(const char *text)
{
	uint64_t seed;

	return parse_number(text, &seed) && !setenv(GTT_ENV_SEED, text, true);
}

uint64_t gtt_test_seed(void)
{
	const char *text = getenv(GTT_ENV_SEED);
	uint64_t seed = DEFAULT_SEED;

	gtt_set_up(!text || parse_number(text, &seed),
		   GTT_ENV_SEED " takes a whole number of up to 64 bits, not \"%s\"", text);
	return seed;
}

uint64_t gtt_soak_seconds(void)
{
	const char *text = getenv(GTT_ENV_SOAK);
	uint64_t seconds = 0;

	gtt_set_up(!text || (parse_number(text, &seconds) && seconds <= UINT32_MAX),
		   GTT_ENV_SOAK " takes a whole number of seconds, not \"%s\"", text);
	return seconds;
}

uint64_t gtt_require_soak(const char *danger)
{
	gtt_require(gtt_soak_seconds(), "%s; set " GTT_ENV_SOAK " to try it", danger);
	return gtt_now_ns() + gtt_soak_seconds() * GTT_NS_PER_SECOND;
}

static void take_signal(int signal)
{
}

void gtt_be_interrupted_by(int signal)
{
	sigaction(signal, &(struct sigaction){ .sa_handler = take_signal }, NULL);
}

bool gtt_invasive_allowed(void)
{
	const char *value = getenv(GTT_ENV_INVASIVE);

	return value && !strcmp(value, "1");
}

int gtt_fork(void)
{
	pid_t parent = getpid(), child;

	fflush(NULL);
	child = fork();
	gtt_set_up(child >= 0, "cannot fork: %s", strerror(errno));
	if (!child && (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent))
		_exit(GTT_EXIT_FAILURE);
	return child;
}

bool gtt_has_ended(int pid)
{
	siginfo_t ended = { 0 };

	return waitid(P_PID, pid, &ended, WEXITED | WNOHANG | WNOWAIT) || ended.si_pid;
}

void gtt_join(int pid)
{
	int status;

	gtt_set_up(waitpid(pid, &status, 0) == pid, "cannot wait for a child: %s", strerror(errno));
	gtt_set_up(!WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL,
		   "a child was killed, perhaps for want of memory");
	gtt_assert(WIFEXITED(status), "a child was killed: %s", strsignal(WTERMSIG(status)));
	if (WEXITSTATUS(status))
		exit(WEXITSTATUS(status));
}

/*
 * /proc/PID/syscall would say this at once, but reading it for a task that waits for I/O makes the
 * scheduler of Linux 7.3 warn. Where the stack is hidden, any interruptible sleep has to count.
 */
static bool is_blocked(int pid)
{
	char *stat = gtt_file_read("/proc/%d/stat", pid);
	char *stack = gtt_file_read("/proc/%d/stack", pid);
	const char *name_end = stat ? strrchr(stat, ')') : NULL;
	int state = name_end ? name_end[2] : 'Z';
	bool in_ioctl = stack ? strstr(stack, "ioctl") != NULL : state == 'S';

	free(stat);
	free(stack);
	return state == 'Z' || (state != 'R' && in_ioctl);
}

void gtt_wait_until_blocked(int pid)
{
	gtt_set_up(gtt_wait_for(is_blocked(pid), BLOCK_SECONDS),
		   "a child has neither ended nor blocked in %d s", BLOCK_SECONDS);
}

void gtt_kmsg(const char *format, ...)
{
	/* Opened for each line, because the kernel limits the rate of each open file. */
	int fd = open("/dev/kmsg", O_WRONLY | O_CLOEXEC);
	va_list arguments;
	char text[256];

	if (fd < 0)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	dprintf(fd, "<6>[IGT] %s\n", text);
	close(fd);
}
