// SPDX-License-Identifier: MIT
/*
 * What each runner adds to a subtest. Every runner goes through 10 and then many
 * subtests of idle.c, in one guest, and the difference leaves out the time that it takes to start.
 *
 *   overhead [IGT_RUNNER]
 *
 * The default is the igt_runner that comes with Debian's IGT.
 */
#include <stdio.h>
#include <unistd.h>

#include "tests/system/runner/piglit_cache.h"
#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/runner/igt.h"

#define ROUNDS	  3
#define US_PER_MS 1000.0
#define RESULTS	  "/tmp/overhead-results"

/* Some subtests of idle.c: those whose names start so. */
struct share {
	const char *prefix;
	int count;
};

static const struct share few = { "n00", 10 }, some = { "n0", 100 }, all = { "n", 500 };

/* The slow runners need fewer subtests and rounds to show their cost. A script's $0 is a prefix. */
static struct runner {
	const char *name;
	const char *script;
	const struct share *many;
	int rounds;
	gint64 few_us, many_us; /* the best so far */
} runners[] = {
	{ "the binary alone", "\"$IGT_TEST_ROOT/idle\" --run-subtest \"$0*\"", &all, ROUNDS },
	{ "gttcheck run",
	  "\"$GTTCHECK\" run --hw --test-root \"$IGT_TEST_ROOT\" -t @$0 -o " RESULTS, &all,
	  ROUNDS },
	{ "igt_runner -m", "\"$IGT_RUNNER\" -m -t @$0 \"$IGT_TEST_ROOT\" " RESULTS, &all, ROUNDS },
	{ "igt_runner", "\"$IGT_RUNNER\" -t @$0 \"$IGT_TEST_ROOT\" " RESULTS, &some, 1 },
	{ "piglit", "\"$PIGLIT\" run igt -t @$0 " RESULTS, &some, 1 },
};

static bool time_once(const struct runner *runner, const struct share *share, gint64 *best_us,
		      GError **error)
{
	const char *argv[] = { "sh", "-c", runner->script, share->prefix, NULL };
	gint64 start = g_get_monotonic_time();
	bool done = child_run(argv, NULL, error);
	gint64 us = g_get_monotonic_time() - start;

	*best_us = *best_us ? MIN(*best_us, us) : us;
	return done && file_remove_tree(RESULTS, error);
}

/* The runners take turns, so that a busy spell on the host does not fall on one alone. */
static bool run_round(int round, GError **error)
{
	for (size_t i = 0; i < G_N_ELEMENTS(runners); i++) {
		struct runner *runner = &runners[i];

		if (round >= runner->rounds)
			continue;
		/* The first run of a program also fills the guest's caches. */
		if ((!round && !time_once(runner, &few, &runner->few_us, error)) ||
		    !time_once(runner, &few, &runner->few_us, error) ||
		    !time_once(runner, runner->many, &runner->many_us, error))
			return false;
	}
	return true;
}

static double ms_per_subtest(const struct runner *runner)
{
	return (runner->many_us - runner->few_us) / US_PER_MS / (runner->many->count - few.count);
}

static int compare_runners(void)
{
	g_autoptr(GError) error = NULL;

	for (int round = 0; round < ROUNDS; round++)
		if (!run_round(round, &error))
			return error_report(error);

	printf("Wall-clock time under emulation, in ms per subtest\n%-18s %8s %9s\n", "", "in all",
	       "overhead");
	for (size_t i = 0; i < G_N_ELEMENTS(runners); i++)
		printf("%-18s %8.1f %9.1f\n", runners[i].name, ms_per_subtest(&runners[i]),
		       ms_per_subtest(&runners[i]) - ms_per_subtest(&runners[0]));
	return EXIT_OK;
}

int main(int argc, char **argv)
{
	g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
	g_autofree char *folder = g_path_get_dirname(self);
	g_autoptr(GError) error = NULL;
	g_autofree char *igt_runner = NULL;
	g_autofree char *piglit = NULL;
	g_autoptr(Igt) igt = NULL;

	if (g_getenv("GTTCHECK_SIMULATED"))
		return compare_runners();

	piglit = piglit_get(&error);
	igt = piglit ? igt_find(NULL, &error) : NULL;
	if (!igt)
		return error_report(error);
	g_setenv("PIGLIT", piglit, TRUE);
	g_setenv("GTTCHECK", GTTCHECK_PROGRAM, TRUE);
	g_setenv("IGT_TEST_ROOT", folder, TRUE);
	igt_runner = g_canonicalize_filename("../../bin/igt_runner", igt->tests);
	g_setenv("IGT_RUNNER", argc > 1 ? argv[1] : igt_runner, TRUE);

	execl(GTTCHECK_PROGRAM, GTTCHECK_PROGRAM, "exec", "--", self, NULL);
	fail_errno(&error, "cannot run " GTTCHECK_PROGRAM);
	return error_report(error);
}
