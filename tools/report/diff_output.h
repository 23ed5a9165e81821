/* SPDX-License-Identifier: MIT */
/* The two forms of a comparison. */
#pragma once

#include "tools/report/diff.h"

/* Prints what changed on standard output; with @all, every figure. */
void diff_print(const struct diff *diff, bool all);

/* Saves everything as an HTML page. */
bool diff_save_page(const struct diff *diff, const char *path, GError **error);
