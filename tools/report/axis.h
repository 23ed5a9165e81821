/* SPDX-License-Identifier: MIT */
/* An axis: round ticks for a span of values, and where each value falls on a chart. */
#pragma once

#include "tools/report/chart.h"

#define AXIS_MAX_TICKS 12

struct axis {
	double min, max; /* values */
	double from, to; /* and their positions on the chart */
	bool logarithmic;
	double ticks[AXIS_MAX_TICKS];
	unsigned int tick_count;
};

/* An axis that covers @min to @max and ends on round numbers. */
struct axis axis_linear(double min, double max, double from, double to);

/* An axis with its ticks at powers of two. @min must be above zero. */
struct axis axis_log2(double min, double max, double from, double to);

double axis_position(const struct axis *axis, double value);

/* Draws grid lines from @top down to the chart's bottom, and the labels and title below. */
void axis_draw_horizontal(struct chart *chart, const struct axis *axis, double top,
			  const char *title);

/* Draws grid lines from @left to @right, and the labels and title to their left. */
void axis_draw_vertical(struct chart *chart, const struct axis *axis, double left, double right,
			const char *title);
