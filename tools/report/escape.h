/* SPDX-License-Identifier: MIT */
/*
 * Keeps text as text. Logs, subtest names and file names come from a kernel that may be broken or
 * from somebody else's machine. These take any bytes, and return UTF-8 that the caller frees.
 */
#pragma once

/*
 * One line for a terminal or a chart. Newlines and tabs become spaces. Other control characters,
 * bad UTF-8, and characters that XML bars or that reorder their neighbours become U+FFFD.
 */
char *escape_line(const char *text);

/* One field of an RFC 4180 file, which no spreadsheet takes for a formula. */
char *escape_csv(const char *text);

/* Part of a file name: at most 80 letters, digits, dots and hyphens. */
char *escape_file_name(const char *text);
