// SPDX-License-Identifier: MIT
/* Chooses and draws the ticks of an axis. */
#include "tools/report/axis.h"

#include <math.h>

#define WANTED_STEPS 6
#define LABEL_ROOM   64
/* A narrower span, relative to its ends, is lost in rounding. */
#define MIN_SPAN 1e-9

/* The least of 1, 2 or 5 times a power of ten that is at least @step. */
static double round_step(double step)
{
	double power = pow(10, floor(log10(step)));

	if (step <= power)
		return power;
	if (step <= 2 * power)
		return 2 * power;
	return step <= 5 * power ? 5 * power : 10 * power;
}

struct axis axis_linear(double min, double max, double from, double to)
{
	struct axis axis = { .from = from, .to = to };
	double size = fmax(1, fabs(min));
	double step, first;

	if (max - min < MIN_SPAN * size)
		max = min + size;
	step = round_step((max - min) / WANTED_STEPS);
	first = floor(min / step);
	axis.tick_count = (unsigned int)(ceil(max / step) - first) + 1;
	for (unsigned int i = 0; i < axis.tick_count; i++)
		axis.ticks[i] = (first + i) * step;
	axis.min = axis.ticks[0];
	axis.max = axis.ticks[axis.tick_count - 1];
	return axis;
}

struct axis axis_log2(double min, double max, double from, double to)
{
	int first = (int)floor(log2(min));
	int last = MAX((int)ceil(log2(max)), first + 1);
	int step = (last - first) / AXIS_MAX_TICKS + 1;
	struct axis axis = {
		.min = exp2(first),
		.max = exp2(last),
		.from = from,
		.to = to,
		.logarithmic = true,
	};

	for (int power = first; power <= last; power += step)
		axis.ticks[axis.tick_count++] = exp2(power);
	return axis;
}

double axis_position(const struct axis *axis, double value)
{
	double share = axis->logarithmic ? log(value / axis->min) / log(axis->max / axis->min) :
					   (value - axis->min) / (axis->max - axis->min);

	return axis->from + share * (axis->to - axis->from);
}

static void draw_grid_line(struct chart *chart, double tick, double x0, double y0, double x1,
			   double y1)
{
	chart_set_colour(chart, tick == 0 ? COLOUR_MUTED : COLOUR_GRID, 1);
	chart_line(chart, x0, y0, x1, y1);
}

static void draw_tick_label(struct chart *chart, double tick, double x, double y,
			    enum text_style style)
{
	char label[G_ASCII_DTOSTR_BUF_SIZE];

	g_ascii_formatd(label, sizeof(label), "%.8g", tick);
	chart_text(chart, x, y, LABEL_ROOM, style | TEXT_MUTED, label);
}

void axis_draw_horizontal(struct chart *chart, const struct axis *axis, double top,
			  const char *title)
{
	double middle = (axis->from + axis->to) / 2;

	for (unsigned int i = 0; i < axis->tick_count; i++) {
		double x = floor(axis_position(axis, axis->ticks[i])) + 0.5;

		draw_grid_line(chart, axis->ticks[i], x, top, x, chart->bottom);
		draw_tick_label(chart, axis->ticks[i], x, chart->bottom + 12, TEXT_CENTRE);
	}
	chart->bottom += 12 + CHART_LINE + 2;
	chart_text(chart, middle, chart->bottom, 2 * MIN(middle, CHART_WIDTH - middle), TEXT_CENTRE,
		   title);
	chart->bottom += CHART_LINE / 2.0;
}

void axis_draw_vertical(struct chart *chart, const struct axis *axis, double left, double right,
			const char *title)
{
	for (unsigned int i = 0; i < axis->tick_count; i++) {
		double y = floor(axis_position(axis, axis->ticks[i])) + 0.5;

		draw_grid_line(chart, axis->ticks[i], left, y, right, y);
		draw_tick_label(chart, axis->ticks[i], left - 8, y, TEXT_RIGHT);
	}
	cairo_save(chart->cr);
	cairo_translate(chart->cr, CHART_MARGIN + 4, (axis->from + axis->to) / 2);
	cairo_rotate(chart->cr, -G_PI_2);
	chart_text(chart, 0, 0, axis->from - axis->to + 2 * CHART_LINE, TEXT_CENTRE, title);
	cairo_restore(chart->cr);
}
