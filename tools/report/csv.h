/* SPDX-License-Identifier: MIT */
/* The figures of some runs as CSV. docs/reports.md lists the columns. */
#pragma once

#include <glib.h>

/* One line for each figure, and for each point of a curve, of each struct stored_run. */
char *figures_to_csv(const GPtrArray *runs);
