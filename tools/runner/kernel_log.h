/* SPDX-License-Identifier: MIT */
/* Decides which lines of the kernel log spoil a result. */
#pragma once

#include <glib.h>

#include "tools/runner/trial.h"

/*
 * Adds a line, "<LEVEL> [SECONDS] TEXT", to the trial's log, and to its warnings if it is one.
 * @expected holds the GRegexes of warnings that this trial has said it will provoke.
 */
void kernel_log_add(struct trial *trial, const char *line, GPtrArray *expected);
