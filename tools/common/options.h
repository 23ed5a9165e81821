/* SPDX-License-Identifier: MIT */
/* A command's options and its --help. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define OPERANDS_ANY G_MAXINT

struct usage {
	const char *operands; /* "OLD NEW", or NULL if the command takes none */
	int min_operands;
	int max_operands;
	const char *summary;  /* what the command does */
	const char *examples; /* lines, each indented by two spaces and ended by a newline */
	bool stop_at_operand; /* the first operand ends the options, as env(1) has it */
};

/*
 * Parses the command line of the command named by argv[0] against one or more tables of options,
 * given as a NULL-terminated list of `const GOptionEntry *`. --help prints and exits.
 *
 * Returns the operands as a vector for g_strfreev(), or NULL with @error set. Use
 * G_OPTION_ARG_FILENAME for paths: G_OPTION_ARG_STRING refuses bytes outside the locale.
 */
char **options_parse(int argc, char **argv, const struct usage *usage, GError **error,
		     ...) G_GNUC_NULL_TERMINATED;
