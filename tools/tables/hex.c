// SPDX-License-Identifier: MIT
/* Hexadecimal in and out. */
#include "tools/tables/hex.h"

#include <glib.h>
#include <inttypes.h>

bool hex_parse(const char *text, uint64_t *value)
{
	if (text[0] == '0' && g_ascii_tolower(text[1]) == 'x')
		text += 2;
	*value = 0;
	do {
		if (!g_ascii_isxdigit(*text) || *value >> 60)
			return false;
		*value = *value << 4 | g_ascii_xdigit_value(*text);
	} while (*++text);
	return true;
}

void hex_print_range(FILE *out, int digits, uint64_t address, uint64_t size)
{
	static const char units[] = "KMGT";
	const char *unit = units;
	uint64_t scale = 1024;

	/* The largest unit that is exact, or else that keeps the number short. */
	for (; unit[1] && (size % (1024 * scale) == 0 || size / scale >= 10240); unit++)
		scale *= 1024;
	fprintf(out, "0x%0*" PRIx64 "-0x%0*" PRIx64 " %6" PRIu64 " %ciB  ", digits, address, digits,
		address + size - 1, (size + scale / 2) / scale, *unit);
}
