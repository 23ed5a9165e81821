/* SPDX-License-Identifier: MIT */
/* Finds and reads all the runs that a path stands for. */
#pragma once

#include "tools/results/run.h"

#define RUNS_MAX_DEPTH	 4 /* levels of folders below the one named */
#define RUNS_MAX_FOLDERS 20000

/*
 * @path is one file of results, the folder of a run, or a folder with runs below it. Returns one
 * or more struct stored_run, by platform, kernel and name; or NULL with an input error.
 */
GPtrArray *runs_load(const char *path, GError **error);
