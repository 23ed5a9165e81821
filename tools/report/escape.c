// SPDX-License-Identifier: MIT
/* Escapes untrusted text for each kind of output. */
#include "tools/report/escape.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

#include "tools/common/text.h"

#define MAX_FILE_NAME	      80
#define REPLACEMENT_CHARACTER 0xfffd

static bool is_hazard(gunichar c)
{
	bool reorders = (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
	bool barred_from_xml = c == 0xfffe || c == 0xffff;

	return reorders || barred_from_xml;
}

char *escape_line(const char *text)
{
	char *line = g_strdelimit(text_printable(text, -1), "\n\t", ' ');

	/* Each hazard is as long in UTF-8 as its replacement. */
	for (char *at = line; *at; at = g_utf8_next_char(at))
		if (is_hazard(g_utf8_get_char(at)))
			g_unichar_to_utf8(REPLACEMENT_CHARACTER, at);
	return line;
}

char *escape_csv(const char *text)
{
	g_autofree char *line = escape_line(text);
	GString *field = g_string_new(NULL);
	/* Where the list separator is a semicolon, what follows one may be read as a new cell. */
	bool starts_cell = true;

	for (const char *c = line; *c; c++) {
		if (starts_cell && strchr("=+-@", *c))
			g_string_append_c(field, '\'');
		if (*c == '"')
			g_string_append_c(field, '"');
		g_string_append_c(field, *c);
		starts_cell = *c == ';' || (starts_cell && (*c == ' ' || *c == '"'));
	}
	if (strpbrk(line, ",;\"")) {
		g_string_prepend_c(field, '"');
		g_string_append_c(field, '"');
	}
	return g_string_free(field, FALSE);
}

char *escape_file_name(const char *text)
{
	GString *name = g_string_new(NULL);

	for (const char *c = text; *c && name->len < MAX_FILE_NAME; c++) {
		bool follows_word = name->len && g_ascii_isalnum(name->str[name->len - 1]);

		if (g_ascii_isalnum(*c))
			g_string_append_c(name, g_ascii_tolower(*c));
		else if (follows_word)
			g_string_append_c(name, *c == '.' ? '.' : '-');
	}
	if (name->len && !g_ascii_isalnum(name->str[name->len - 1]))
		g_string_truncate(name, name->len - 1);
	return g_string_free(name, FALSE);
}
