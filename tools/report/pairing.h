/* SPDX-License-Identifier: MIT */
/* Decides which old run each new run is compared with. */
#pragma once

#include <glib.h>

/*
 * Returns a table from each old struct stored_run to its counterpart among the new, if it has
 * one. No run is used twice.
 */
GHashTable *match_runs(const GPtrArray *old_runs, const GPtrArray *new_runs);
