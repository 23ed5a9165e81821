// SPDX-License-Identifier: MIT
/*
 * The time to a verdict, side by side with an earlier release, on the subtests that it has.
 *
 *   verdict-time EARLIER_GTTCHECK
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/kernels/modules.h"

#define ROUNDS 3
#define SERIES "6.1"

/* In these scripts $0 is a gttcheck, $1 a folder to work in, and $2 Debian's i915.ko. */
#define LIST "\"$0\" list | cut -d' ' -f1 >\"$1/list\""
#define RUN  "\"$0\" run --kernel " SERIES " --test-list \"$1/list\" -o \"$1/out\" --overwrite "
#define EXEC "\"$0\" exec --kernel " SERIES " -- true </dev/null"

static const struct workload {
	const char *name;
	const char *script;
} workloads[] = {
	{ "exec -- true", EXEC },
	{ "run --sim hsw", RUN "--sim hsw" },
	{ "run --sim bdw", RUN "--sim bdw" },
	{ "hsw with a new --i915", "cp \"$2\" \"$1/i915.ko\" && " RUN "--i915 \"$1/i915.ko\"" },
};

enum release {
	EARLIER,
	THIS,
	RELEASES
};

struct bench {
	const char *programs[RELEASES];
	const char *folder, *driver;
};

struct times {
	double wall[ROUNDS], cpu[ROUNDS];
};

static bool run(const struct bench *bench, enum release release, const char *script, GError **error)
{
	return child_run((const char *[]){ "sh", "-c", script, bench->programs[release],
					   bench->folder, bench->driver, NULL },
			 NULL, error);
}

static double wall_seconds(void)
{
	return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static double children_cpu_seconds(void)
{
	struct rusage usage;

	getrusage(RUSAGE_CHILDREN, &usage);
	return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
	       (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / G_USEC_PER_SEC;
}

static int compare_seconds(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median(double seconds[ROUNDS])
{
	qsort(seconds, ROUNDS, sizeof(*seconds), compare_seconds);
	return seconds[ROUNDS / 2];
}

static void print_pair(double earlier, double now)
{
	printf(" %8.2f %6.2f %6.2f", earlier, now, now / earlier);
}

/* The releases take turns, so that a busy spell on the host does not fall on one alone. */
static bool measure(const struct bench *bench, const struct workload *workload, GError **error)
{
	struct times times[RELEASES];

	for (int round = 0; round < ROUNDS; round++) {
		for (enum release release = 0; release < RELEASES; release++) {
			double wall = wall_seconds(), cpu = children_cpu_seconds();

			if (!run(bench, release, workload->script, error))
				return false;
			times[release].wall[round] = wall_seconds() - wall;
			times[release].cpu[round] = children_cpu_seconds() - cpu;
		}
	}
	printf("%-22s", workload->name);
	print_pair(median(times[EARLIER].wall), median(times[THIS].wall));
	print_pair(median(times[EARLIER].cpu), median(times[THIS].cpu));
	putchar('\n');
	fflush(stdout);
	return true;
}

static bool warm_up(const struct bench *bench, enum release release, GError **error)
{
	return run(bench, release, EXEC " && " RUN "--sim hsw,bdw -t @pte-ggtt", error);
}

static bool measure_all(const struct bench *bench, GError **error)
{
	if (!run(bench, EARLIER, LIST, error) || !warm_up(bench, EARLIER, error) ||
	    !warm_up(bench, THIS, error))
		return false;

	printf("Seconds under emulation, the median of %d rounds\n", ROUNDS);
	printf("%-22s %22s %22s\n", "", "wall: then, now, ratio", "CPU: then, now, ratio");
	for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++)
		if (!measure(bench, &workloads[i], error))
			return false;
	return true;
}

int main(int argc, char **argv)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(Kernel) kernel = NULL;
	g_autofree char *driver = NULL;
	g_autofree char *folder = NULL;
	bool measured;

	if (argc != 2) {
		fputs("Usage: verdict-time EARLIER_GTTCHECK\n", stderr);
		return EXIT_USAGE;
	}
	kernel = kernel_get(SERIES, &error);
	folder = kernel ? g_dir_make_tmp("verdict-time-XXXXXX", &error) : NULL;
	if (!folder)
		return error_report(error);

	driver = modules_find(kernel, "i915");
	measured = measure_all(&(struct bench){ { argv[1], GTTCHECK_PROGRAM }, folder, driver },
			       &error);
	file_remove_tree(folder, NULL);
	return measured ? EXIT_OK : error_report(error);
}
