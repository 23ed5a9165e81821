/* SPDX-License-Identifier: MIT */
/* Turns the simulator's running totals, one line for each NOPID marker, into counts. */
#pragma once

#include "tools/common/json.h"

/* The operation that does nothing. What it counts is the markers' own cost. */
#define BENCH_BASELINE "nothing"

/*
 * Appends to @figures what each operation costs over the baseline. @markers is an array of the
 * benchmark's "markers" records; @text, which is cut up in place, is the counters file @name.
 */
bool bench_join_counts(json_object *figures, json_object *markers, const char *name, char *text,
		       GError **error);
