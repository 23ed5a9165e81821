// SPDX-License-Identifier: MIT
/*
 * A benchmark: what each runner adds to a subtest. Every runner goes through 10 and then 110
 * subtests of idle.c, in one guest, and the difference leaves out the time that it takes to start.
 *
 *   overhead [IGT_RUNNER]
 */
#include <stdio.h>
#include <unistd.h>

#include "tests/system/runner/piglit_cache.h"
#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"

#define ROUNDS	       5
#define EXTRA_SUBTESTS 100
#define US_PER_MS      1000.0
#define RESULTS	       "/tmp/overhead-results"

enum size {
	FEW,
	MANY,
	SIZES
};

/* Each pattern is a regular expression as $1, and a wildmat as $2. */
static const char *const patterns[SIZES][2] = { { "@n00", "n00*" }, { "@n", "*" } };

static struct runner {
	const char *name;
	const char *script;
	int rounds;
	gint64 best_us[SIZES];
} runners[] = {
	{ "the binary alone", "\"$IGT_TEST_ROOT/idle\" --run-subtest \"$2\"", ROUNDS },
	{ "gttcheck run", "\"$GTTCHECK\" run --hw --test-root \"$IGT_TEST_ROOT\" -t $1 -o " RESULTS,
	  ROUNDS },
	{ "piglit", "\"$PIGLIT\" run igt -t $1 " RESULTS, 1 },
	{ "igt_runner", "\"$IGT_RUNNER\" -t $1 \"$IGT_TEST_ROOT\" " RESULTS, 2 },
	{ "igt_runner -m", "\"$IGT_RUNNER\" -m -t $1 \"$IGT_TEST_ROOT\" " RESULTS, ROUNDS },
};

static bool is_available(const struct runner *runner)
{
	return g_getenv("IGT_RUNNER") || !g_str_has_prefix(runner->name, "igt_runner");
}

static bool time_once(struct runner *runner, enum size size, gint64 *us, GError **error)
{
	const char *argv[] = {
		"sh", "-c", runner->script, "sh", patterns[size][0], patterns[size][1], NULL
	};
	gint64 start = g_get_monotonic_time();
	bool done = child_run(argv, NULL, error);

	*us = g_get_monotonic_time() - start;
	return done && file_remove_tree(RESULTS, error);
}

/* Keeps the best time of each size, after a run that warms the guest's caches. */
static bool measure(struct runner *runner, GError **error)
{
	gint64 us;

	if (!time_once(runner, FEW, &us, error))
		return false;
	for (int round = 0; round < runner->rounds; round++) {
		for (int size = 0; size < SIZES; size++) {
			if (!time_once(runner, size, &us, error))
				return false;
			runner->best_us[size] = round ? MIN(runner->best_us[size], us) : us;
		}
	}
	return true;
}

static double ms_per_subtest(const struct runner *runner)
{
	return (runner->best_us[MANY] - runner->best_us[FEW]) / US_PER_MS / EXTRA_SUBTESTS;
}

static int compare_runners(void)
{
	g_autoptr(GError) error = NULL;

	printf("Wall-clock time under emulation, in ms per subtest\n%-18s %8s %9s\n", "", "in all",
	       "overhead");
	for (struct runner *runner = runners; runner < runners + G_N_ELEMENTS(runners); runner++) {
		if (!is_available(runner))
			continue;
		if (!measure(runner, &error))
			return error_report(error);
		printf("%-18s %8.1f %9.1f\n", runner->name, ms_per_subtest(runner),
		       ms_per_subtest(runner) - ms_per_subtest(&runners[0]));
		fflush(stdout);
	}
	return EXIT_OK;
}

int main(int argc, char **argv)
{
	g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
	g_autofree char *folder = g_path_get_dirname(self);
	g_autoptr(GError) error = NULL;
	g_autofree char *piglit = NULL;

	if (g_getenv("GTTCHECK_SIMULATED"))
		return compare_runners();

	piglit = piglit_get(&error);
	if (!piglit)
		return error_report(error);
	g_setenv("PIGLIT", piglit, TRUE);
	g_setenv("GTTCHECK", GTTCHECK_PROGRAM, TRUE);
	g_setenv("IGT_TEST_ROOT", folder, TRUE);
	if (argc > 1)
		g_setenv("IGT_RUNNER", argv[1], TRUE);

	execl(GTTCHECK_PROGRAM, GTTCHECK_PROGRAM, "exec", "--", self, NULL);
	fail_errno(&error, "cannot run " GTTCHECK_PROGRAM);
	return error_report(error);
}
