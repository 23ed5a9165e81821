// SPDX-License-Identifier: MIT
/* What the operations that pin an object in the GGTT cost. */
#include <stdio.h>

#include "benchmarks/common/operations.h"

static const struct operation *const operations[] = {
	&operation_fault,
	&operation_pwrite,
	&operation_context,
};

static double time_operation(void *bench, size_t which)
{
	struct subject subject = { .bench = bench, .wait = gtt_bo_wait };
	double start, ns;

	operations[which]->prepare(&subject);
	start = bench_now_ns();
	operations[which]->run(&subject);
	ns = bench_now_ns() - start;
	subject_clear(&subject);
	return ns / 1e3;
}

static void output_pin(const char *name, const char *title, struct gtt_samples *samples)
{
	char full_name[64], full_title[128];

	snprintf(full_name, sizeof(full_name), "pin/%s", name);
	snprintf(full_title, sizeof(full_title), "Time to %s", title);
	output_figure(&(struct figure){ full_name, NULL, full_title, "us", CLOCK_WALL }, samples);
}

static void measure_pins(struct bench *bench)
{
	struct gtt_samples samples[ARRAY_SIZE(operations)] = { 0 };

	bench_sample(bench, "pinning", ARRAY_SIZE(operations), time_operation, bench, samples);
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++)
		output_pin(operations[i]->name, operations[i]->title, &samples[i]);
}

const struct benchmark benchmark = {
	.name = "pin",
	.description =
		"Times what pins an object in the GGTT: an aperture fault, pwrite, creating a\n"
		"context, and a page flip.\n",
	.run = measure_pins,
};
