/* SPDX-License-Identifier: MIT */
/* What every parser promises: it takes its input, or refuses it with an input error. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "tools/common/error.h"
#include "tools/common/text.h"

#define FUZZ_FILE "fuzzed-file"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Checks a parser's outcome against its promise, and clears @error. Returns @accepted. */
static inline bool check_outcome(bool accepted, GError **error)
{
	g_assert(accepted == !*error);
	g_assert(accepted || g_error_matches(*error, GTTCHECK_ERROR, EXIT_USAGE));
	g_clear_error(error);
	return accepted;
}

/* Decodes the input as any text file is. Returns NULL if it is no text. */
static inline char *fuzzed_text(const uint8_t *data, size_t size)
{
	GError *error = NULL;
	char *text = text_decode(FUZZ_FILE, data, size, &error);

	if (check_outcome(text, &error))
		g_assert(g_utf8_validate(text, -1, NULL) && !strchr(text, '\r'));
	return text;
}
