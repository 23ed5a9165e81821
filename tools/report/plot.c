// SPDX-License-Identifier: MIT
/* Plots curves and bars. */
#include "tools/report/plot.h"

#include <math.h>

#include "tools/report/axis.h"

#define PLOT_LEFT      84
#define PLOT_RIGHT     (CHART_RIGHT - 16)
#define PLOT_HEIGHT    250
#define MARKER_SPACING 12
#define MIN_MARKERS    3
#define BAND_OPACITY   0.2

#define MIN_BAR_ROW    32
#define MAX_BAR_ROW    68
#define BAR_HEIGHT     26
#define BAR_OPACITY    0.7
#define WHISKER	       7
#define MAX_TEXT_WIDTH 240
#define TEXT_GAP       12

struct span {
	double min, max;
};

struct frame {
	struct axis x, y;
};

static void widen(struct span *span, double low, double high)
{
	span->min = fmin(span->min, low);
	span->max = fmax(span->max, high);
}

static const struct curve_point *point_at(const struct plot_line *line, unsigned int index)
{
	return &g_array_index(line->curve->points, struct curve_point, index);
}

static struct frame fit_frame(const GArray *lines, double top)
{
	struct span x = { INFINITY, 0 }, y = { 0, 0 };

	for (unsigned int i = 0; i < lines->len; i++) {
		const struct plot_line *line = &g_array_index(lines, struct plot_line, i);

		for (unsigned int n = 0; n < line->curve->points->len; n++) {
			const struct curve_point *point = point_at(line, n);

			widen(&x, point->x, point->x);
			widen(&y, point->y.low, point->y.high);
		}
	}
	return (struct frame){
		.x = axis_log2(x.min, x.max, PLOT_LEFT, PLOT_RIGHT),
		.y = axis_linear(y.min, y.max, top + PLOT_HEIGHT, top),
	};
}

static void line_to(struct chart *chart, const struct frame *frame, double x, double y)
{
	cairo_line_to(chart->cr, axis_position(&frame->x, x), axis_position(&frame->y, y));
}

/* All but the first series are dashed, each its own way, so that none hides another. */
static void draw_line(struct chart *chart, const struct frame *frame, const struct plot_line *line)
{
	unsigned int count = line->curve->points->len;
	guint32 colour = chart_series_colour(line->series);
	static const double dashes[][2] = { { 7, 6 }, { 14, 3 }, { 4, 5 }, { 2, 2 } };

	for (unsigned int n = 0; n < count; n++)
		line_to(chart, frame, point_at(line, n)->x, point_at(line, n)->y.high);
	for (unsigned int n = count; n--;)
		line_to(chart, frame, point_at(line, n)->x, point_at(line, n)->y.low);
	chart_set_colour(chart, colour, BAND_OPACITY);
	cairo_fill(chart->cr);

	for (unsigned int n = 0; n < count; n++)
		line_to(chart, frame, point_at(line, n)->x, point_at(line, n)->y.value);
	chart_set_colour(chart, colour, 1);
	cairo_save(chart->cr);
	cairo_set_line_width(chart->cr, 2);
	if (line->series)
		cairo_set_dash(chart->cr, dashes[(line->series - 1) % G_N_ELEMENTS(dashes)], 2, 0);
	cairo_stroke(chart->cr);
	cairo_restore(chart->cr);
}

/*
 * Modes that cost the same have the same curve. Where there are points enough, the lines take
 * turns to mark them, so that one which lies under another still shows.
 */
static void draw_markers(struct chart *chart, const struct frame *frame,
			 const struct plot_line *line, unsigned int turn, unsigned int turns)
{
	unsigned int count = line->curve->points->len;
	unsigned int step = CLAMP(count / MIN_MARKERS, 1, turns);
	double free_from = 0;

	for (unsigned int n = turn % step; n < count; n += step) {
		double x = axis_position(&frame->x, point_at(line, n)->x);

		if (x < free_from)
			continue;
		chart_marker(chart, line->series, x,
			     axis_position(&frame->y, point_at(line, n)->y.value));
		free_from = x + MARKER_SPACING;
	}
}

void plot_lines(struct chart *chart, const void *data)
{
	const struct plot *plot = data;
	const GArray *lines = plot->items;
	const struct plot_line *all = &g_array_index(lines, struct plot_line, 0);
	double legend_x = CHART_MARGIN, top;
	struct frame frame;

	for (unsigned int i = 0; i < lines->len; i++)
		chart_legend_entry(chart, &legend_x, all[i].series, all[i].curve->series);

	top = chart->bottom + CHART_LINE;
	frame = fit_frame(lines, top);
	chart->bottom = top + PLOT_HEIGHT;
	axis_draw_horizontal(chart, &frame.x, top, plot->x_title);
	axis_draw_vertical(chart, &frame.y, PLOT_LEFT, PLOT_RIGHT, plot->y_title);

	for (unsigned int i = 0; i < lines->len; i++)
		draw_line(chart, &frame, &all[i]);
	for (unsigned int i = 0; i < lines->len; i++)
		draw_markers(chart, &frame, &all[i], i, lines->len);
}

static void draw_bar(struct chart *chart, const struct axis *axis, const struct plot_bar *bar,
		     double y)
{
	double zero = axis_position(axis, 0);
	double low = axis_position(axis, bar->estimate.low);
	double high = axis_position(axis, bar->estimate.high);

	chart_set_colour(chart, chart_series_colour(bar->series), BAR_OPACITY);
	chart_box(chart, zero, y - BAR_HEIGHT / 2.0,
		  axis_position(axis, bar->estimate.value) - zero, BAR_HEIGHT);

	chart_set_colour(chart, COLOUR_INK, 1);
	chart_line(chart, low, y, high, y);
	chart_line(chart, low, y - WHISKER, low, y + WHISKER);
	chart_line(chart, high, y - WHISKER, high, y + WHISKER);

	chart_text(chart, axis->from - TEXT_GAP, y, MAX_TEXT_WIDTH, TEXT_RIGHT, bar->label);
	chart_text(chart, axis->to + TEXT_GAP, y, MAX_TEXT_WIDTH, TEXT_LEFT, bar->note);
}

void plot_bars(struct chart *chart, const void *data)
{
	const struct plot *plot = data;
	const GArray *bars = plot->items;
	const struct plot_bar *all = &g_array_index(bars, struct plot_bar, 0);
	double top = chart->bottom, labels = 0, notes = 0;
	double row = CLAMP((double)PLOT_HEIGHT / bars->len, MIN_BAR_ROW, MAX_BAR_ROW);
	struct span span = { 0, 0 };
	struct axis axis;

	for (unsigned int i = 0; i < bars->len; i++) {
		widen(&span, all[i].estimate.low, all[i].estimate.high);
		labels = fmax(labels, chart_text_width(chart, TEXT_LEFT, all[i].label));
		notes = fmax(notes, chart_text_width(chart, TEXT_LEFT, all[i].note));
	}
	axis = axis_linear(span.min, span.max,
			   CHART_MARGIN + fmin(labels, MAX_TEXT_WIDTH) + TEXT_GAP,
			   CHART_RIGHT - fmin(notes, MAX_TEXT_WIDTH) - TEXT_GAP);

	chart->bottom += bars->len * row;
	axis_draw_horizontal(chart, &axis, top, plot->x_title);
	for (unsigned int i = 0; i < bars->len; i++)
		draw_bar(chart, &axis, &all[i], top + (i + 0.5) * row);
}
