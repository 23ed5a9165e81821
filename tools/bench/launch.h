/* SPDX-License-Identifier: MIT */
/* Runs benchmark binaries, one after another, on this machine's GPU or in one guest. */
#pragma once

#include "tools/bench/collect.h"

/*
 * Runs the benchmarks @names and gives their records, and a guest's counts, to @collector. That a
 * benchmark fails is no error here: the others still run, and @collector counts those that finish.
 */
bool bench_launch(const struct target *target, const char *const *names,
		  struct collector *collector, GError **error);
