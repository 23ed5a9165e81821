// SPDX-License-Identifier: MIT
/* Puts bench.json together from the records that benchmarks print, and shows them as they come. */
#include "tools/bench/collect.h"

#include <string.h>

#include "tools/bench/answers.h"
#include "tools/bench/counts.h"
#include "tools/bench/figures.h"
#include "tools/common/error.h"
#include "tools/common/progress.h"
#include "tools/common/text.h"

#define BENCH_FORMAT	   1
#define COUNTERS_MAX_BYTES MIB(64)

static json_object *list(const struct collector *collector, const char *key)
{
	return json_member(collector->root, key, json_type_array);
}

static json_object *facts(const struct collector *collector)
{
	return json_member(collector->root, "gttcheck", json_type_object);
}

struct collector *collector_new(const struct target *target)
{
	struct collector *collector = g_new0(struct collector, 1);
	g_autofree char *driver = g_path_get_basename(target->i915 ?: "stock");
	bool simulated = !target->hw || g_getenv("GTTCHECK_SIMULATED");
	json_object *root = json_object_new_object(), *run;

	json_set_int(root, "format", BENCH_FORMAT);
	json_set_bool(root, "simulated", simulated);
	run = json_add_object(root, "gttcheck");
	json_set_int(run, "format", BENCH_FORMAT);
	json_set_string(run, "version", GTTCHECK_VERSION);
	json_set_string(run, "driver", driver);
	json_set_bool(run, "simulated", simulated);
	json_set_string(run, "timing", target->timing);
	json_add_object(root, "tlb");
	json_add_array(root, "notes");
	json_add_array(root, "figures");
	json_add_array(root, "curves");

	collector->root = root;
	collector->markers = json_object_new_array();
	collector->line = g_string_new(NULL);
	return collector;
}

bool collector_has_figures(const struct collector *collector)
{
	return json_object_array_length(list(collector, "figures"));
}

static void add_note(struct collector *collector, const char *benchmark, const char *text)
{
	json_object *note = json_object_new_object();

	json_set_string(note, "benchmark", benchmark);
	json_set_string(note, "text", text);
	json_object_array_add(list(collector, "notes"), note);
	progress_print("Note on %s: %s\n", benchmark, text);
}

static void show_figure(const struct collector *collector, json_object *figure)
{
	g_autofree char *line =
		bench_figure_line(figure, json_get_bool(collector->root, "simulated", false));

	progress_print("%s\n", line);
}

static void note_if_unfinished(struct collector *collector)
{
	if (collector->running)
		add_note(collector, collector->running, "The benchmark did not finish.");
	g_clear_pointer(&collector->running, g_free);
}

static void take_fact(struct collector *collector, json_object *record)
{
	const char *key = json_get_string(record, "key", "");
	const char *value = json_get_string(record, "value", "");

	if (g_str_equal(value, "true") || g_str_equal(value, "false"))
		json_set_bool(facts(collector), key, g_str_equal(value, "true"));
	else
		json_set_string(facts(collector), key, value);
}

static void take_record(struct collector *collector, const char *kind, json_object *record)
{
	if (g_str_equal(kind, "start")) {
		note_if_unfinished(collector);
		collector->running = g_strdup(json_get_string(record, "benchmark", ""));
	} else if (g_str_equal(kind, "end")) {
		g_clear_pointer(&collector->running, g_free);
		collector->finished++;
	} else if (g_str_equal(kind, "fact")) {
		take_fact(collector, record);
	} else if (g_str_equal(kind, "progress")) {
		progress_update(json_get_number(record, "done", 0),
				json_get_number(record, "total", 0), "%s: %s",
				collector->running ?: "", json_get_string(record, "task", ""));
	} else if (g_str_equal(kind, "note")) {
		add_note(collector, collector->running ?: "", json_get_string(record, "text", ""));
	} else if (g_str_equal(kind, "figure")) {
		json_object_array_add(list(collector, "figures"), json_object_get(record));
		show_figure(collector, record);
	} else if (g_str_equal(kind, "curve")) {
		json_object_array_add(list(collector, "curves"), json_object_get(record));
	} else if (g_str_equal(kind, "markers")) {
		json_object_array_add(collector->markers, json_object_get(record));
	}
}

/* A line that is no record comes from a library or a crash, and is meant for the user. */
static void take_line(struct collector *collector, const char *line)
{
	g_autoptr(json_object) record = json_parse("benchmark", line, NULL);
	g_autofree char *kind = g_strdup(json_get_string(record, "record", NULL));
	g_autofree char *printable = NULL;

	if (kind) {
		json_object_object_del(record, "record");
		take_record(collector, kind, record);
		return;
	}
	printable = text_printable(line, -1);
	progress_print("%s\n", printable);
}

void collector_feed(struct collector *collector, const char *bytes, size_t size)
{
	for (const char *end; (end = memchr(bytes, '\n', size)); bytes = end + 1) {
		g_string_append_len(collector->line, bytes, end - bytes);
		take_line(collector, collector->line->str);
		g_string_truncate(collector->line, 0);
		size -= end + 1 - bytes;
	}
	g_string_append_len(collector->line, bytes, size);
}

bool collector_add_counts(struct collector *collector, const char *counters, GError **error)
{
	json_object *figures = list(collector, "figures");
	size_t shown = json_object_array_length(figures);
	g_autofree char *text = NULL;

	if (!json_object_array_length(collector->markers))
		return true;

	text = text_load(counters, COUNTERS_MAX_BYTES, error);
	if (!text || !bench_join_counts(figures, collector->markers, counters, text, error))
		return false;
	while (shown < json_object_array_length(figures))
		show_figure(collector, json_object_array_get_idx(figures, shown++));
	return true;
}

static void summarise_shape(json_object *root, json_object *tlb, const char *key, const char *name)
{
	json_object *figure = bench_figure(root, name, "");

	json_object_object_add(
		tlb, key, figure ? json_object_new_int(bench_figure_estimate(figure).value) : NULL);
}

static void summarise_tlb(json_object *root)
{
	g_autoptr(GPtrArray) measured = bench_figures_under(root, "tlb/");
	g_autoptr(GPtrArray) misses = bench_figures_under(root, "tlb/miss/");
	json_object *tlb = json_member(root, "tlb", json_type_object), *miss_ns;

	if (!measured->len) {
		json_object_object_del(root, "tlb");
		return;
	}
	summarise_shape(root, tlb, "entries", "tlb/entries");
	summarise_shape(root, tlb, "pages_per_entry", "tlb/pages-per-entry");
	miss_ns = json_add_object(tlb, "miss_ns");
	for (unsigned int i = 0; i < misses->len; i++)
		bench_set_estimate(json_add_object(miss_ns, bench_figure_variant(misses->pdata[i])),
				   bench_figure_estimate(misses->pdata[i]));
}

void collector_finish(struct collector *collector)
{
	json_object *answers;

	note_if_unfinished(collector);
	summarise_tlb(collector->root);
	bench_add_answers(collector->root);

	progress_end();
	answers = list(collector, "answers");
	for (size_t i = 0; i < json_object_array_length(answers); i++) {
		json_object *answer = json_object_array_get_idx(answers, i);

		progress_print("%s%-12s %s\n", i ? "" : "\n", json_get_string(answer, "claim", ""),
			       json_get_string(answer, "sentence", ""));
	}
}

void collector_free(struct collector *collector)
{
	json_object_put(collector->root);
	json_object_put(collector->markers);
	g_string_free(collector->line, true);
	g_free(collector->running);
	g_free(collector);
}
