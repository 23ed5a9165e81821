// SPDX-License-Identifier: MIT
/* Tells the files of a run apart, and hands each to its reader. */
#include "tools/results/run.h"

#include "tools/common/text.h"

#define STRING_BLOCK_BYTES 4096

struct stored_run *stored_run_new(void)
{
	struct stored_run *run = g_new0(struct stored_run, 1);

	run->name = "";
	run->strings = g_string_chunk_new(STRING_BLOCK_BYTES);
	return run;
}

void stored_run_free(void *data)
{
	struct stored_run *run = data;

	verdicts_free(run->verdicts);
	bench_results_free(run->bench);
	g_clear_pointer(&run->map, g_array_unref);
	g_string_chunk_free(run->strings);
	g_free(run);
}

static bool has(const struct document *doc, const char *key)
{
	return json_object_object_get_ex(doc->root, key, NULL);
}

static bool is_first(struct document *doc, const void *earlier, const char *contents)
{
	if (earlier)
		document_fail(doc, NULL, "holds %s, as does another file in its folder; keep one",
			      contents);
	return !earlier;
}

static void read_by_contents(struct document *doc, struct stored_run *run)
{
	if (has(doc, "tests") || has(doc, "results_version")) {
		if (is_first(doc, run->verdicts, "the results of subtests"))
			run->verdicts = verdicts_read(doc);
	} else if (has(doc, "tables")) {
		if (is_first(doc, run->map, "an address map"))
			run->map = map_read(doc);
	} else if (has(doc, "format")) {
		if (is_first(doc, run->bench, "benchmark figures"))
			run->bench = bench_results_read(doc);
	} else {
		document_fail(doc, NULL,
			      "not a file of results: it has no \"tests\" or \"format\"");
	}
}

bool stored_run_parse(struct stored_run *run, const char *file, const char *text, GError **error)
{
	g_autoptr(json_object) root = json_parse(file, text, error);
	struct document doc = { .name = file, .text = text, .root = root, .strings = run->strings };

	if (!root)
		return false;

	read_by_contents(&doc, run);
	if (!doc.error)
		return true;
	g_propagate_error(error, doc.error);
	return false;
}

bool stored_run_load(struct stored_run *run, const char *path, GError **error)
{
	g_autofree char *text = text_load(path, JSON_MAX_BYTES, error);

	return text && stored_run_parse(run, path, text, error);
}

const struct facts *stored_run_facts(const struct stored_run *run)
{
	return run->verdicts ? &run->verdicts->facts : &run->bench->facts;
}
