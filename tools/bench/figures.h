/* SPDX-License-Identifier: MIT */
/* Looking up figures in a bench.json that is being put together. */
#pragma once

#include "lib/measure/stats.h"
#include "tools/common/json.h"

/* Returns the figure of @root whose name is @prefix and then @variant, or NULL. */
json_object *bench_figure(json_object *root, const char *prefix, const char *variant);

/* Returns the figures whose names start with @prefix. The array does not own them. */
GPtrArray *bench_figures_under(json_object *root, const char *prefix);

/* The last part of a figure's name: "ggtt" of "tlb/miss/ggtt". */
const char *bench_figure_variant(json_object *figure);

struct gtt_estimate bench_figure_estimate(json_object *figure);

/* Sets the members "value", "low" and "high". */
void bench_set_estimate(json_object *object, struct gtt_estimate estimate);

/* Returns the line of text that shows @figure, with its label if @simulated. */
char *bench_figure_line(json_object *figure, bool simulated);
