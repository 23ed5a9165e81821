/* SPDX-License-Identifier: MIT */
/* The two ways to plot figures with their intervals: curves and bars. */
#pragma once

#include "tools/report/chart.h"
#include "tools/results/bench.h"

/* More would make a chart too tall to take in. */
#define PLOT_MAX_BARS 60

struct plot_line {
	const struct curve *curve;
	unsigned int series; /* picks the colour and the marker */
};

struct plot_bar {
	const char *label;
	const char *note; /* at the right: the figure in words */
	struct gtt_estimate estimate;
	unsigned int series;
};

struct plot {
	const GArray *items; /* one or more struct plot_line, or struct plot_bar */
	const char *x_title;
	const char *y_title;
};

/*
 * Paints a struct plot of lines, each in the band of its interval, with a legend. The x axis is
 * logarithmic, and the y axis includes zero.
 */
chart_painter plot_lines;

/* Paints a struct plot of bars. They lie along the x axis, from zero, and have error bars. */
chart_painter plot_bars;
