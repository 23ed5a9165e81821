// SPDX-License-Identifier: MIT
/* The drawing primitives that all charts share, and their output as SVG and PNG. */
#include "tools/report/chart.h"

#include <cairo-svg.h>
#include <math.h>
#include <string.h>

#include "tools/report/escape.h"

#define FONT_SIZE	12
#define TITLE_FONT_SIZE 15
#define MARKER_RADIUS	4.2
#define PNG_SCALE	2
/* No line has room for more, so a longer text is cut before it is measured. */
#define MAX_TEXT_CHARS 256

/* Okabe and Ito's palette, which stays distinct under the common colour-vision deficiencies. */
static const guint32 palette[] = { 0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
				   0xe69f00, 0x56b4e9, 0x000000, 0xf0e442 };

guint32 chart_series_colour(unsigned int index)
{
	return palette[index % G_N_ELEMENTS(palette)];
}

void chart_set_colour(struct chart *chart, guint32 colour, double opacity)
{
	cairo_set_source_rgba(chart->cr, (colour >> 16 & 0xff) / 255.0,
			      (colour >> 8 & 0xff) / 255.0, (colour & 0xff) / 255.0, opacity);
}

void chart_line(struct chart *chart, double x0, double y0, double x1, double y1)
{
	cairo_move_to(chart->cr, x0, y0);
	cairo_line_to(chart->cr, x1, y1);
	cairo_stroke(chart->cr);
}

void chart_box(struct chart *chart, double x, double y, double width, double height)
{
	cairo_rectangle(chart->cr, x, y, width, height);
	cairo_fill(chart->cr);
}

void chart_marker(struct chart *chart, unsigned int index, double x, double y)
{
	static const struct {
		int corners;
		double turn, scale;
	} shapes[] = {
		{ 12, 0, 0.9 }, { 4, G_PI_4, 1.1 }, { 3, 0, 1.25 },
		{ 4, 0, 1.15 }, { 3, G_PI, 1.25 },
	};
	unsigned int shape = index % G_N_ELEMENTS(shapes);
	double radius = MARKER_RADIUS * shapes[shape].scale;

	for (int i = 0; i < shapes[shape].corners; i++) {
		double angle = shapes[shape].turn + 2 * G_PI * i / shapes[shape].corners;

		cairo_line_to(chart->cr, x + radius * sin(angle), y - radius * cos(angle));
	}
	chart_set_colour(chart, chart_series_colour(index), 1);
	cairo_fill(chart->cr);
}

static void select_font(struct chart *chart, enum text_style style)
{
	bool title = style & TEXT_TITLE;

	cairo_select_font_face(chart->cr, style & TEXT_MONO ? "monospace" : "sans-serif",
			       CAIRO_FONT_SLANT_NORMAL,
			       title ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
	cairo_set_font_size(chart->cr, title ? TITLE_FONT_SIZE : FONT_SIZE);
}

static double advance(struct chart *chart, const char *text)
{
	cairo_text_extents_t extents;

	cairo_text_extents(chart->cr, text, &extents);
	return extents.x_advance;
}

/* Cairo stops drawing for good when it is given bad UTF-8, so all text comes through here. */
static char *fit_text(struct chart *chart, const char *text, double room)
{
	g_autofree char *clean = escape_line(text);
	long chars = g_utf8_strlen(clean, -1);

	if (chars <= MAX_TEXT_CHARS && advance(chart, clean) <= room)
		return g_steal_pointer(&clean);

	for (chars = MIN(chars, MAX_TEXT_CHARS); chars > 0; chars--) {
		g_autofree char *head = g_utf8_substring(clean, 0, chars);
		g_autofree char *cut = g_strconcat(head, "…", NULL);

		if (advance(chart, cut) <= room)
			return g_steal_pointer(&cut);
	}
	return g_strdup("");
}

double chart_text_width(struct chart *chart, enum text_style style, const char *text)
{
	g_autofree char *fitted = NULL;

	select_font(chart, style);
	fitted = fit_text(chart, text, CHART_WIDTH);
	return advance(chart, fitted);
}

void chart_text(struct chart *chart, double x, double y, double room, enum text_style style,
		const char *text)
{
	g_autofree char *fitted = NULL;

	select_font(chart, style);
	fitted = fit_text(chart, text, room);
	if (style & TEXT_CENTRE)
		x -= advance(chart, fitted) / 2;
	if (style & TEXT_RIGHT)
		x -= advance(chart, fitted);

	chart_set_colour(chart, style & TEXT_MUTED ? COLOUR_MUTED : COLOUR_INK, 1);
	cairo_move_to(chart->cr, x, y + FONT_SIZE / 3.0);
	cairo_show_text(chart->cr, fitted);
	cairo_new_path(chart->cr);
}

void chart_legend_entry(struct chart *chart, double *x, unsigned int index, const char *name)
{
	const double indent = 16, gap = 20;
	double width = indent + chart_text_width(chart, TEXT_LEFT, name);
	double y;

	if (*x <= CHART_MARGIN || *x + width > CHART_RIGHT) {
		*x = CHART_MARGIN;
		chart->bottom += CHART_LINE;
	}
	y = chart->bottom - CHART_LINE / 2.0;
	chart_marker(chart, index, *x + indent / 3, y);
	chart_text(chart, *x + indent, y, CHART_RIGHT - *x - indent, TEXT_LEFT, name);
	*x += width + gap;
}

struct job {
	const struct picture *picture;
	chart_painter *paint;
	const void *data;
};

/* Draws the whole chart on @surface, and returns the height that it needs. */
static int draw(const struct job *job, cairo_surface_t *surface, double scale)
{
	struct chart chart = { cairo_create(surface), CHART_MARGIN + 2 * CHART_LINE + 4 };
	cairo_font_options_t *options = cairo_font_options_create();
	const double room = CHART_RIGHT - CHART_MARGIN;

	/* The layout must be the same at every scale, so text may not snap to pixels. */
	cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
	cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
	cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
	cairo_set_font_options(chart.cr, options);
	cairo_font_options_destroy(options);
	cairo_scale(chart.cr, scale, scale);
	cairo_set_line_width(chart.cr, 1);
	cairo_set_line_join(chart.cr, CAIRO_LINE_JOIN_ROUND);

	chart_set_colour(&chart, COLOUR_PAPER, 1);
	cairo_paint(chart.cr);
	chart_text(&chart, CHART_MARGIN, CHART_MARGIN + 4, room, TEXT_TITLE, job->picture->title);
	chart_text(&chart, CHART_MARGIN, CHART_MARGIN + 6 + CHART_LINE, room, TEXT_MUTED,
		   job->picture->subtitle);
	job->paint(&chart, job->data);
	cairo_destroy(chart.cr);
	return (int)ceil(chart.bottom) + CHART_MARGIN / 2;
}

static cairo_status_t append_bytes(void *string, const unsigned char *data, unsigned int length)
{
	g_string_append_len(string, (const char *)data, length);
	return CAIRO_STATUS_SUCCESS;
}

/* Cairo writes text as outlines, which neither a screen reader nor grep can read. */
static void add_svg_title(const struct picture *picture, GString *svg)
{
	g_autofree char *elements = g_markup_printf_escaped("\n<title>%s</title>\n<desc>%s</desc>",
							    picture->title, picture->subtitle);
	const char *root = strstr(svg->str, "<svg ");
	const char *end = root ? strchr(root, '>') : NULL;

	if (end)
		g_string_insert(svg, end + 1 - svg->str, elements);
}

/* Cairo gives six decimals of a pixel, which are a third of the file. */
static void shorten_numbers(GString *svg)
{
	g_autoptr(GRegex) excess = g_regex_new("(?<=\\.\\d\\d)\\d+", G_REGEX_RAW, 0, NULL);
	g_autofree char *shorter = g_regex_replace_literal(excess, svg->str, -1, 0, "", 0, NULL);

	g_string_assign(svg, shorter);
}

static GBytes *render_svg(const struct job *job, int height)
{
	GString *svg = g_string_new(NULL);
	cairo_surface_t *surface =
		cairo_svg_surface_create_for_stream(append_bytes, svg, CHART_WIDTH, height);

	cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
	draw(job, surface, 1);
	cairo_surface_finish(surface);
	cairo_surface_destroy(surface);
	shorten_numbers(svg);
	add_svg_title(job->picture, svg);
	return g_string_free_to_bytes(svg);
}

static GBytes *render_png(const struct job *job, int height)
{
	GString *png = g_string_new(NULL);
	cairo_surface_t *surface = cairo_image_surface_create(
		CAIRO_FORMAT_RGB24, CHART_WIDTH * PNG_SCALE, height * PNG_SCALE);

	draw(job, surface, PNG_SCALE);
	cairo_surface_write_to_png_stream(surface, append_bytes, png);
	cairo_surface_destroy(surface);
	return g_string_free_to_bytes(png);
}

/* Replaying one recording would be neater, but Cairo 1.16 misplaces and leaks it in an SVG. */
struct picture *chart_render(const char *title, const char *subtitle, chart_painter *paint,
			     const void *data)
{
	cairo_surface_t *nowhere = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
	struct picture *picture = g_new0(struct picture, 1);
	const struct job job = { picture, paint, data };
	int height;

	picture->title = escape_line(title);
	picture->subtitle = escape_line(subtitle);
	height = draw(&job, nowhere, 1);
	cairo_surface_destroy(nowhere);

	picture->svg = render_svg(&job, height);
	picture->png = render_png(&job, height);
	return picture;
}

void picture_free(struct picture *picture)
{
	g_free(picture->title);
	g_free(picture->subtitle);
	g_bytes_unref(picture->svg);
	g_bytes_unref(picture->png);
	g_free(picture);
}

#ifdef __SANITIZE_ADDRESS__
/* Fontconfig holds its caches by offsets rather than pointers, so they look like leaks. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
	return "leak:libfontconfig.so";
}
#endif
