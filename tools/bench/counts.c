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
	/* As when the ring wraps. Not so for registers: two interrupts may be served as one. */
	bool chance_only_adds;
} counters[] = {
	{ "register_reads", "register-reads", "Register reads" },
	{ "register_writes", "register-writes", "Register writes" },
	{ "ring_dwords", "ring-dwords", "Ring dwords", true },
	{ "tlb_invalidations", "tlb-invalidations", "TLB invalidations", true },
	{ "table_walks", "table-walks", "Table walks", true },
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

/* The count of each repeat of @operation, markers included. */
static struct gtt_samples repeats_of(GHashTable *by_id, json_object *operation, size_t counter)
{
	unsigned int id = json_get_number(operation, "first_id", 0);
	int repeats = MAX(1, json_get_number(operation, "repeats", 0));
	struct gtt_samples samples = { 0 };

	for (; repeats--; id += 2) {
		const struct totals *before = g_hash_table_lookup(by_id, GUINT_TO_POINTER(id));
		const struct totals *after = g_hash_table_lookup(by_id, GUINT_TO_POINTER(id + 1));

		gtt_samples_add(&samples, after->of[counter] - before->of[counter]);
	}
	return samples;
}

static struct gtt_estimate true_count(const struct gtt_samples *samples, size_t counter)
{
	double least = INFINITY;

	if (!counters[counter].chance_only_adds)
		return gtt_median(samples);
	for (size_t i = 0; i < samples->count; i++)
		least = fmin(least, samples->values[i]);
	return (struct gtt_estimate){ least, least, least };
}

static void set_count(json_object *figure, GHashTable *by_id, json_object *operation,
		      json_object *baseline, size_t counter)
{
	struct gtt_samples idle = repeats_of(by_id, baseline, counter);
	struct gtt_samples samples = repeats_of(by_id, operation, counter);
	struct gtt_estimate markers = true_count(&idle, counter);
	json_object *raw;

	bench_set_estimate(figure, gtt_estimate_difference(true_count(&samples, counter), markers));
	raw = json_add_array(figure, "samples");
	for (size_t i = 0; i < samples.count; i++)
		json_object_array_add(raw, json_new_number(samples.values[i] - markers.value));
	gtt_samples_clear(&idle);
	gtt_samples_clear(&samples);
}

static json_object *count_figure(GHashTable *by_id, json_object *operation, json_object *baseline,
				 size_t counter)
{
	g_autofree char *name = g_strdup_printf(
		"cost/%s/%s", json_get_string(operation, "operation", ""), counters[counter].name);
	g_autofree char *title = g_strdup_printf("%s to %s", counters[counter].title,
						 json_get_string(operation, "title", ""));
	json_object *figure = json_object_new_object();

	json_set_string(figure, "name", name);
	json_set_string(figure, "title", title);
	json_set_string(figure, "unit", "count");
	json_set_string(figure, "clock", "count");
	json_set_string(figure, "better", "lower");
	json_set_int(figure, "tolerance", 0);
	set_count(figure, by_id, operation, baseline, counter);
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
