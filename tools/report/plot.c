// SPDX-License-Identifier: MIT
/* Plots curves and bars. */
#include "tools/report/plot.h"

#include <math.h>

#include "tools/report/axis.h"

#define PLOT_LEFT      84
#define PLOT_RIGHT     (CHART_RIGHT - 16)
#define PLOT_HEIGHT    250
#define MARKER_SPACING 48
#define BAND_OPACITY   0.2

#define BAR_ROW	       28
#define BAR_HEIGHT     18
#define BAR_OPACITY    0.7
#define WHISKER	       5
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

static void draw_line(struct chart *chart, const struct frame *frame, const struct plot_line *line)
{
	unsigned int count = line->curve->points->len;
	guint32 colour = chart_series_colour(line->series);

	for (unsigned int n = 0; n < count; n++)
		line_to(chart, frame, point_at(line, n)->x, point_at(line, n)->y.high);
	for (unsigned int n = count; n--;)
		line_to(chart, frame, point_at(line, n)->x, point_at(line, n)->y.low);
	chart_set_colour(chart, colour, BAND_OPACITY);
	cairo_fill(chart->cr);

	for (unsigned int n = 0; n < count; n++)
		line_to(chart, frame, point_at(line, n)->x, point_at(line, n)->y.value);
	chart_set_colour(chart, colour, 1);
	cairo_set_line_width(chart->cr, 1.8);
	cairo_stroke(chart->cr);
	cairo_set_line_width(chart->cr, 1);
}

/*
 * Modes that cost the same have the same curve. Markers are spaced along each line and staggered
 * by @phase, from 0 to 1, so that a line which lies under another still shows.
 */
static void draw_markers(struct chart *chart, const struct frame *frame,
			 const struct plot_line *line, double phase)
{
	double last_x = axis_position(&frame->x, point_at(line, 0)->x);
	double last_y = axis_position(&frame->y, point_at(line, 0)->y.value);
	double next = last_x + phase * MARKER_SPACING;

	if (line->curve->points->len == 1)
		chart_marker(chart, line->series, last_x, last_y);

	for (unsigned int n = 1; n < line->curve->points->len; n++) {
		double x = axis_position(&frame->x, point_at(line, n)->x);
		double y = axis_position(&frame->y, point_at(line, n)->y.value);

		while (next < x) {
			chart_marker(chart, line->series, next,
				     last_y + (y - last_y) * (next - last_x) / (x - last_x));
			next += MARKER_SPACING;
		}
		last_x = x;
		last_y = y;
	}
}

void plot_lines(struct chart *chart, const GArray *lines, const char *x_title, const char *y_title)
{
	const struct plot_line *all = &g_array_index(lines, struct plot_line, 0);
	double legend_x = CHART_MARGIN, top;
	struct frame frame;

	for (unsigned int i = 0; i < lines->len; i++)
		chart_legend_entry(chart, &legend_x, all[i].series, all[i].curve->series);

	top = chart->bottom + CHART_LINE;
	frame = fit_frame(lines, top);
	chart->bottom = top + PLOT_HEIGHT;
	axis_draw_horizontal(chart, &frame.x, top, x_title);
	axis_draw_vertical(chart, &frame.y, PLOT_LEFT, PLOT_RIGHT, y_title);

	for (unsigned int i = 0; i < lines->len; i++)
		draw_line(chart, &frame, &all[i]);
	for (unsigned int i = 0; i < lines->len; i++)
		draw_markers(chart, &frame, &all[i], (double)i / lines->len);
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

void plot_bars(struct chart *chart, const GArray *bars, const char *axis_title)
{
	const struct plot_bar *all = &g_array_index(bars, struct plot_bar, 0);
	double top = chart->bottom, labels = 0, notes = 0;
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

	chart->bottom += bars->len * BAR_ROW;
	axis_draw_horizontal(chart, &axis, top, axis_title);
	for (unsigned int i = 0; i < bars->len; i++)
		draw_bar(chart, &axis, &all[i], top + (i + 0.5) * BAR_ROW);
}
