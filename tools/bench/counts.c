// SPDX-License-Identifier: MIT
/* Turns the simulator's running totals, one line for each NOPID marker, into counts. */
#include "tools/bench/counts.h"

#include <math.h>
#include <string.h>

#include "tools/bench/figures.h"
#include "tools/common/error.h"
#include "tools/common/text.h"

static const struct {
	const char *key, *name, *title;
} counters[] = {
	{ "register_reads", "register-reads", "Register reads" },
	{ "register_writes", "register-writes", "Register writes" },
	{ "ring_dwords", "ring-dwords", "Ring dwords" },
	{ "tlb_invalidations", "tlb-invalidations", "TLB invalidations" },
	{ "table_walks", "table-walks", "Table walks" },
};

struct totals {
	guint64 of[G_N_ELEMENTS(counters)];
};

static bool parse_field(char **fields, const char *key, guint64 *value)
{
	size_t length = strlen(key);

	for (; *fields; fields++)
		if (!strncmp(*fields, key, length) && (*fields)[length] == '=')
			return g_ascii_string_to_unsigned(*fields + length + 1, 10, 0, G_MAXUINT64,
							  value, NULL);
	return false;
}

static bool parse_totals(GHashTable *by_id, struct text_lines *lines, GError **error)
{
	for (char *line; (line = text_next_line(lines));) {
		g_auto(GStrv) fields = g_strsplit(line, " ", -1);
		struct totals totals;
		guint64 id;

		if (!parse_field(fields, "id", &id))
			return text_fail(lines, error, "no number for id");
		for (size_t i = 0; i < G_N_ELEMENTS(counters); i++)
			if (!parse_field(fields, counters[i].key, &totals.of[i]))
				return text_fail(lines, error, "no number for %s", counters[i].key);
		g_hash_table_insert(by_id, GUINT_TO_POINTER(id),
				    g_memdup2(&totals, sizeof(totals)));
	}
	return true;
}

static bool has_markers(GHashTable *by_id, json_object *operation, GError **error)
{
	unsigned int first = json_get_number(operation, "first_id", 0);
	unsigned int repeats = json_get_number(operation, "repeats", 0);

	for (unsigned int id = first; id < first + 2 * MAX(repeats, 1); id++)
		if (!g_hash_table_contains(by_id, GUINT_TO_POINTER(id)))
			return fail_unable(error, "the simulator never saw marker %u, of \"%s\"",
					   id, json_get_string(operation, "operation", ""));
	return true;
}

/*
 * Returns the least count of any repeat, less @baseline, and adds each to @samples if given.
 * Whatever else the driver happens to do between two markers can only add to it.
 */
static double least_count(GHashTable *by_id, json_object *operation, size_t counter,
			  double baseline, json_object *samples)
{
	unsigned int id = json_get_number(operation, "first_id", 0);
	double least = INFINITY;

	for (int left = json_get_number(operation, "repeats", 0); left > 0; left--, id += 2) {
		const struct totals *before = g_hash_table_lookup(by_id, GUINT_TO_POINTER(id));
		const struct totals *after = g_hash_table_lookup(by_id, GUINT_TO_POINTER(id + 1));
		double count = (double)(after->of[counter] - before->of[counter]) - baseline;

		least = fmin(least, count);
		if (samples)
			json_object_array_add(samples, json_new_number(count));
	}
	return least;
}

static json_object *count_figure(GHashTable *by_id, json_object *operation, json_object *baseline,
				 size_t counter)
{
	g_autofree char *name = g_strdup_printf(
		"cost/%s/%s", json_get_string(operation, "operation", ""), counters[counter].name);
	g_autofree char *title = g_strdup_printf("%s to %s", counters[counter].title,
						 json_get_string(operation, "title", ""));
	json_object *figure = json_object_new_object(), *samples = json_object_new_array();
	double count = least_count(by_id, operation, counter,
				   least_count(by_id, baseline, counter, 0, NULL), samples);

	json_set_string(figure, "name", name);
	json_set_string(figure, "title", title);
	json_set_string(figure, "unit", "count");
	json_set_string(figure, "clock", "count");
	json_set_string(figure, "better", "lower");
	json_set_int(figure, "tolerance", 0);
	bench_set_estimate(figure, (struct gtt_estimate){ count, count, count });
	json_object_object_add(figure, "samples", samples);
	return figure;
}

bool bench_join_counts(json_object *figures, json_object *markers, const char *name, char *text,
		       GError **error)
{
	g_autoptr(GHashTable) by_id = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	struct text_lines lines = { .name = name, .rest = text };
	json_object *baseline = NULL;

	if (!parse_totals(by_id, &lines, error))
		return false;

	for (size_t i = 0; i < json_object_array_length(markers); i++) {
		json_object *operation = json_object_array_get_idx(markers, i);

		if (!has_markers(by_id, operation, error))
			return false;
		if (g_str_equal(json_get_string(operation, "operation", ""), BENCH_BASELINE))
			baseline = operation;
	}
	if (!baseline)
		return fail_unable(error, "the cost of the markers themselves was not measured");

	for (size_t i = 0; i < json_object_array_length(markers); i++) {
		json_object *operation = json_object_array_get_idx(markers, i);

		for (size_t c = 0; operation != baseline && c < G_N_ELEMENTS(counters); c++)
			json_object_array_add(figures, count_figure(by_id, operation, baseline, c));
	}
	return true;
}
