/* SPDX-License-Identifier: MIT */
/* Makes a fault's edits in the text of a source file. */
#pragma once

#include "tools/faults/fault.h"

/*
 * Applies @edit to @source. The text to find must occur exactly once in the edit's function, or
 * file; a space in it stands for any run of white space. Anything else is an input error.
 */
bool edit_apply(const struct edit *edit, GString *source, GError **error);
