// SPDX-License-Identifier: MIT
/*
 * gttcheck-executor: runs subtests and keeps their journal. gttcheck starts it, in a guest or on
 * this machine. It needs little more than libc, so it is quick to load under emulation.
 *
 *   gttcheck-executor --journal FILE --tests FOLDER --timeout SECONDS
 *                     [--igt] [--guest] [--simulator-log FILE] [--uname TEXT]
 * igt@BINARY@SUBTEST...
 */
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/protocol.h"
#include "tools/runner/executor/binary.h"
#include "tools/runner/executor/health.h"
#include "tools/runner/executor/recorder.h"
#include "tools/runner/executor/sources.h"
#include "tools/runner/records.h"

static struct {
	const char *journal;
	const char *tests;
	const char *uname;
	int timeout;
	bool igt;   /* the tests are upstream's */
	bool guest; /* the machine was booted for us, and is cheap to boot again */
} options;

static struct stream simulator = { .fd = -1, .tag = RECORD_SIM };

static void parse_options(int argc, char **argv)
{
	static const struct option table[] = {
		{ "journal", required_argument, NULL, 'j' },
		{ "tests", required_argument, NULL, 'T' },
		{ "timeout", required_argument, NULL, 't' },
		{ "igt", no_argument, NULL, 'i' },
		{ "guest", no_argument, NULL, 'g' },
		{ "simulator-log", required_argument, NULL, 's' },
		{ "uname", required_argument, NULL, 'u' },
		{ 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, "", table, NULL)) != -1) {
		switch (option) {
		case 'j':
			options.journal = optarg;
			break;
		case 'T':
			options.tests = optarg;
			break;
		case 't':
			options.timeout = strtol(optarg, NULL, 10);
			break;
		case 'i':
			options.igt = true;
			break;
		case 'g':
			options.guest = true;
			break;
		case 's':
			simulator.fd = open(optarg, O_RDONLY | O_CLOEXEC);
			if (simulator.fd < 0)
				give_up("cannot open %s: %m", optarg);
			break;
		case 'u':
			options.uname = optarg;
			break;
		default:
			exit(EXECUTOR_UNABLE);
		}
	}
	if (!options.journal || !options.tests || options.timeout <= 0)
		give_up("this program is a part of gttcheck; use 'gttcheck run'");
}

static void drain_logs(void)
{
	kmsg_end_subtest();
	stream_end_subtest(&simulator);
}

/* The words of igt@BINARY[@SUBTEST[@DYNAMIC]]. One that is absent is empty. */
struct test {
	char binary[NAME_MAX + 1], subtest[NAME_MAX + 1], dynamic[NAME_MAX + 1];
};

static struct test parse_name(const char *name)
{
	struct test test = { 0 };

	if (name && sscanf(name, NAME_PREFIX "%255[^@]@%255[^@]@%255s", test.binary, test.subtest,
			   test.dynamic) < 1)
		give_up("'%s' is not the name of a subtest", name);
	return test;
}

static const char *run_test(const struct test *test)
{
	char path[PATH_MAX];
	/* The first empty word ends the arguments. */
	const char *argv[] = {
		path,	       *test->subtest ? "--run-subtest" : NULL,
		test->subtest, *test->dynamic ? "--dynamic-subtest" : NULL,
		test->dynamic, NULL,
	};

	snprintf(path, sizeof(path), "%s/%s", options.tests, test->binary);
	if (options.igt)
		return binary_run_whole(argv);
	binary_ensure(path);
	return binary_run_subtest(test->subtest);
}

static bool is_clean(const char *result)
{
	return !strcmp(result, "pass") || !strcmp(result, "skip");
}

/* Ends the binary, whose exit can overturn @result. Returns the damage that it reports, if any. */
static const char *finish_binary(const char **result)
{
	int code = binary_finish();

	if (code == BINARY_STUCK)
		return "the test binary cannot be killed";
	if (code == IGT_EXIT_ABORT)
		return "the test could not undo its changes to the machine";

	if (!strcmp(*result, "incomplete")) {
		record(RECORD_NOTE, "the test binary exited with code %d and gave no result", code);
	} else if (is_clean(*result) && code && code != IGT_EXIT_SKIP) {
		record(RECORD_NOTE, "the test binary then exited with code %d", code);
		*result = "fail";
	}
	return NULL;
}

/* Runs the subtest @name, which @next follows unless NULL. Tells whether it is safe to go on. */
static bool run_subtest(const char *name, const char *next)
{
	struct test test = parse_name(name);
	const char *damage = NULL;
	const char *result;
	double seconds;

	/* One write carries the last result and this start, before this subtest can do harm. */
	record(RECORD_START, "%s", name);
	recorder_commit();

	seconds = seconds_now();
	result = run_test(&test);
	seconds = seconds_now() - seconds;

	if (options.igt || !is_clean(result) || strcmp(test.binary, parse_name(next).binary) != 0)
		damage = finish_binary(&result);
	damage = damage ?: health_check(options.igt);
	binary_end_subtest();
	drain_logs();

	if (damage)
		record(RECORD_NOTE, "%s", damage);
	record(RECORD_RESULT, "%s %.3f", damage && is_clean(result) ? "fail" : result, seconds);

	/* IGT skips the selftests in a kernel that has warned. */
	if (options.igt && options.guest && health_kernel_has_warned())
		return false;
	/* What hung may still hold the GPU or a lock, and would fail the next subtest too. */
	return !damage && !(options.guest && !strcmp(result, "timeout"));
}

int main(int argc, char **argv)
{
	const char *damage;
	bool fit = true;

	parse_options(argc, argv);
	/* A guest's writes are in the host's hands at once, and gttcheck takes them to the disk. */
	recorder_open(options.journal, !options.guest);
	binary_init(kmsg_open(options.guest), options.timeout);
	unsetenv(GTT_ENV_SENTINEL);
	/* The user's cache is read-only here, and IGT's font library would complain of that. */
	if (options.igt && options.guest)
		setenv("XDG_CACHE_HOME", "/run/cache", true);

	health_record_facts(options.uname);
	if (options.igt)
		record(RECORD_FACT, FACT_SUITE " igt");
	drain_logs();
	recorder_commit();
	damage = health_check(false);
	if (damage)
		give_up("%s before any subtest has run", damage);
	if (options.igt)
		health_require_alone();

	for (int i = optind; fit && i < argc; i++)
		fit = run_subtest(argv[i], argv[i + 1]);
	if (options.igt && !options.guest)
		health_restore_driver();

	drain_logs();
	recorder_commit();
	return fit ? EXECUTOR_DONE : EXECUTOR_UNFIT;
}
