/* SPDX-License-Identifier: MIT */
/* Single entries and register values, in words. */
#pragma once

#include <glib.h>

#include "lib/platform.h"

/* The kinds of value, as a list for messages. */
#define VALUE_KINDS "pte, ggtt, pde, pdpe, pml4e, ecochk or dclv"

bool value_kind_exists(const char *kind);

/*
 * Decodes the hexadecimal @text as a value of that kind. Returns one line to be freed, or NULL with
 * an input error if @platform has no such value.
 */
char *value_decode(const struct gtt_platform *platform, const char *kind_name, const char *text,
		   GError **error);
