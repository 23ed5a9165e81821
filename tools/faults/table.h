/* SPDX-License-Identifier: MIT */
/* Faults against the subtests that caught them, in words for people. */
#pragma once

#include "tools/faults/score.h"

/* Returns one line, without a newline, on what became of @fault. */
char *table_line(json_object *score, const struct fault *fault);

/* Returns the totals for @faults: "12 faults: 11 caught, 1 survived". */
char *table_totals(json_object *score, GPtrArray *faults);

/* Returns faults.md for those of @faults that were tried; @catalog has the struct subtests. */
char *table_markdown(json_object *score, GPtrArray *faults, GPtrArray *catalog);
