// SPDX-License-Identifier: MIT
/* Formats figures and sizes. */
#include "tools/report/words.h"

#include <math.h>
#include <string.h>

char *words_number(double value, enum basis basis)
{
	double size = fabs(value);
	int decimals = size >= 1000 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3;

	if (basis == BASIS_COUNTED || value == floor(value))
		return g_strdup_printf("%.15g", value);
	return g_strdup_printf("%.*f", decimals, value);
}

char *words_interval(struct gtt_estimate estimate, enum basis basis)
{
	g_autofree char *low = words_number(estimate.low, basis);
	g_autofree char *high = words_number(estimate.high, basis);

	return estimate.low < estimate.high ? g_strconcat(low, " to ", high, NULL) : g_strdup("");
}

char *words_estimate(struct gtt_estimate estimate, const char *unit, enum basis basis)
{
	g_autofree char *value = words_number(estimate.value, basis);
	g_autofree char *interval = words_interval(estimate, basis);
	GString *words = g_string_new(value);

	if (*unit && strcmp(unit, "count") != 0)
		g_string_append_printf(words, " %s", unit);
	if (*interval)
		g_string_append_printf(words, " (%s)", interval);
	return g_string_free(words, FALSE);
}

char *words_size(uint64_t bytes)
{
	static const char *const units[] = { "B", "KiB", "MiB", "GiB", "TiB", "PiB" };
	double size = bytes;
	size_t unit = 0;

	while (size >= 1024 && unit + 1 < G_N_ELEMENTS(units)) {
		size /= 1024;
		unit++;
	}
	return g_strdup_printf("%.4g %s", size, units[unit]);
}
