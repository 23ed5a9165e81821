// SPDX-License-Identifier: MIT
/* Looking up figures in a bench.json that is being put together. */
#include "tools/bench/figures.h"

#include <string.h>

GPtrArray *bench_figures_under(json_object *root, const char *prefix)
{
	json_object *figures = json_member(root, "figures", json_type_array);
	GPtrArray *found = g_ptr_array_new();

	for (size_t i = 0; i < json_object_array_length(figures); i++) {
		json_object *figure = json_object_array_get_idx(figures, i);

		if (g_str_has_prefix(json_get_string(figure, "name", ""), prefix))
			g_ptr_array_add(found, figure);
	}
	return found;
}

json_object *bench_figure(json_object *root, const char *prefix, const char *variant)
{
	g_autofree char *name = g_strconcat(prefix, variant, NULL);
	g_autoptr(GPtrArray) figures = bench_figures_under(root, name);

	for (unsigned int i = 0; i < figures->len; i++)
		if (g_str_equal(json_get_string(figures->pdata[i], "name", ""), name))
			return figures->pdata[i];
	return NULL;
}

const char *bench_figure_variant(json_object *figure)
{
	const char *name = json_get_string(figure, "name", ""), *slash = strrchr(name, '/');

	return slash ? slash + 1 : name;
}

struct gtt_estimate bench_figure_estimate(json_object *figure)
{
	return (struct gtt_estimate){
		.value = json_get_number(figure, "value", 0),
		.low = json_get_number(figure, "low", 0),
		.high = json_get_number(figure, "high", 0),
	};
}

void bench_set_estimate(json_object *object, struct gtt_estimate estimate)
{
	json_set_number(object, "value", estimate.value);
	json_set_number(object, "low", estimate.low);
	json_set_number(object, "high", estimate.high);
}

char *bench_figure_line(json_object *figure, bool simulated)
{
	struct gtt_estimate estimate = bench_figure_estimate(figure);
	const char *name = json_get_string(figure, "name", "");
	const char *clock = json_get_string(figure, "clock", "");
	const char *label = "";

	if (g_str_equal(clock, "count"))
		return g_strdup_printf("%-40s %8.0f", name, estimate.value);
	if (simulated)
		label = g_str_equal(clock, "gpu") ? "  simulated" : "  wall clock under emulation";
	return g_strdup_printf("%-40s %10.1f %-7s [%.1f, %.1f]%s", name, estimate.value,
			       json_get_string(figure, "unit", ""), estimate.low, estimate.high,
			       label);
}
