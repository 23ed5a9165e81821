/* SPDX-License-Identifier: MIT */
/* The files of results that other programs read. Each is made anew from the ledger. */
#pragma once

#include "tools/runner/plan.h"

/* Saves the run's results.json, in igt_runner's format. */
bool output_save_results(const struct run *run, GError **error);

/* Saves the plan's junit.xml, with a test suite for each run. */
bool output_save_junit(const struct plan *plan, GError **error);
