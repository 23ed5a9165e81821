// SPDX-License-Identifier: MIT
/* Reads and writes plan.json, and divides a plan's subtests among shards. */
#include "tools/runner/plan.h"

#include <string.h>
#include <unistd.h>

#include "lib/protocol.h"
#include "tools/common/text.h"
#include "tools/runner/catalog.h"

#define PLAN_FILE   "plan.json"
#define PLAN_FORMAT 1
#define MAX_RUNS    1000

struct plan *plan_new(void)
{
	struct plan *plan = g_new0(struct plan, 1);

	plan->version = GTTCHECK_VERSION;
	plan->subtests = g_ptr_array_new();
	plan->claims = g_hash_table_new(g_str_hash, g_str_equal);
	plan->all_runs = g_ptr_array_new_with_free_func((GDestroyNotify)run_free);
	plan->strings = g_string_chunk_new(DOCUMENT_STRING_BLOCK);
	plan->runs = g_ptr_array_new();
	return plan;
}

void plan_free(struct plan *plan)
{
	g_ptr_array_unref(plan->subtests);
	g_hash_table_unref(plan->claims);
	g_ptr_array_unref(plan->all_runs);
	g_string_chunk_free(plan->strings);
	g_ptr_array_unref(plan->runs);
	g_free(plan);
}

const char *plan_keep(const struct plan *plan, const char *text)
{
	return text ? g_string_chunk_insert_const(plan->strings, text) : NULL;
}

void plan_add_subtest(struct plan *plan, const char *name, const char *claim)
{
	char *kept = (char *)plan_keep(plan, name);

	if (g_hash_table_insert(plan->claims, kept, (char *)plan_keep(plan, claim)))
		g_ptr_array_add(plan->subtests, kept);
}

struct run *plan_add_run(struct plan *plan, const char *name, struct target *target)
{
	struct run *run = g_new0(struct run, 1);

	run->plan = plan;
	run->name = plan_keep(plan, name);
	run->expectations = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
	run->subtests = g_ptr_array_new();
	run->target = target;
	run->ledger = ledger_new();
	g_ptr_array_add(plan->all_runs, run);
	plan->matrix = plan->all_runs->len > 1;
	return run;
}

struct run *plan_find_run(const struct plan *plan, const char *name)
{
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		struct run *run = plan->runs->pdata[i];

		if (g_str_equal(run->name, name))
			return run;
	}
	return NULL;
}

int plan_default_timeout(const struct plan *plan, bool debug)
{
	if (plan->igt)
		return debug ? IGT_DEBUG_TIMEOUT : IGT_TIMEOUT;
	return debug ? DEBUG_TIMEOUT : DEFAULT_TIMEOUT;
}

/*
 * Lines up the subtests of all runs, and gives each shard an equal stretch, so that it boots as
 * few kinds of guest as can be. Within a run they line up in strides, so that each shard gets
 * some of every binary. This division is part of the plan's format.
 */
bool plan_divide(struct plan *plan, struct shard shard, GError **error)
{
	size_t length = plan->subtests->len, total = plan->all_runs->len * length, place = 0;
	g_autofree bool *taken = g_new0(bool, length);

	if (total < shard.count)
		return fail_input(error, "%zu subtests are too few for %u shards", total,
				  shard.count);

	plan->shard = shard;
	g_ptr_array_set_size(plan->runs, 0);
	for (unsigned int each = 0; each < plan->all_runs->len; each++) {
		struct run *run = plan->all_runs->pdata[each];

		for (size_t first = 0; first < shard.count; first++)
			for (size_t i = first; i < length; i += shard.count)
				taken[i] = place++ * shard.count / total == shard.index - 1;

		g_ptr_array_set_size(run->subtests, 0);
		for (size_t i = 0; i < length; i++)
			if (taken[i])
				g_ptr_array_add(run->subtests, plan->subtests->pdata[i]);
		if (run->subtests->len)
			g_ptr_array_add(plan->runs, run);
	}
	return true;
}

/* A string member, or NULL. */
static const char *read_setting(struct document *doc, json_object *object, const char *key)
{
	const char *text = document_text(doc, object, key, OPTIONAL);

	return *text ? text : NULL;
}

static struct target *read_target(struct document *doc, json_object *object)
{
	struct target *target = g_new0(struct target, 1);

	target->hw = document_flag(doc, object, "hw", OPTIONAL);
	target->invasive = document_flag(doc, object, "invasive", OPTIONAL);
	target->iommu = document_flag(doc, object, "iommu", OPTIONAL);
	if (!target->hw) {
		target->sim = g_strdup(
			platform_short_name(document_word(doc, object, "platform", REQUIRED)));
		target->kernel = g_strdup(document_text(doc, object, "kernel", REQUIRED));
		target->i915 = g_strdup(read_setting(doc, object, "i915"));
		target->timing = g_strdup(read_setting(doc, object, "timing"));
		target->assume = g_strdup(read_setting(doc, object, "assume"));
		target->debug = document_flag(doc, object, "debug", OPTIONAL);
		if (document_member(doc, object, "board", json_type_string, OPTIONAL))
			target->board = document_choice(doc, object, "board", board_names);
	}
	return target;
}

static void read_expectations(struct document *doc, struct run *run, json_object *entries)
{
	json_object_object_foreach(entries, name, entry) {
		struct expectation *expected = g_new(struct expectation, 1);

		expected->result = document_word(doc, entry, "result", REQUIRED);
		expected->source = document_word(doc, entry, "source", REQUIRED);
		expected->reason = document_word(doc, entry, "reason", OPTIONAL);
		expected->shipped = document_flag(doc, entry, "shipped", OPTIONAL);
		g_hash_table_insert(run->expectations, (char *)plan_keep(run->plan, name),
				    expected);
	}
}

static void read_run(struct document *doc, struct plan *plan, json_object *object,
		     GHashTable *names)
{
	json_object *entries =
		document_member(doc, object, "expectations", json_type_object, OPTIONAL);
	const char *name = document_word(doc, object, "name", REQUIRED);
	struct run *run = plan_add_run(plan, name, read_target(doc, object));

	/* --overwrite removes files in the folder of this name. */
	if (!g_ascii_isalnum(*name) || strchr(name, '/') || !g_hash_table_add(names, (char *)name))
		document_fail(doc, object,
			      "each run needs a \"name\" of its own, fit for a folder");

	run->platform = platform_short_name(document_word(doc, object, "platform", REQUIRED));
	run->driver_sha256 = read_setting(doc, object, "i915_sha256");
	run->simulated = !run->target->hw || document_flag(doc, object, "simulated", REQUIRED);
	if (entries)
		read_expectations(doc, run, entries);
}

static void read_subtest(struct document *doc, struct plan *plan, json_object *claims,
			 const char *name)
{
	json_object *claim;

	if (!json_object_object_get_ex(claims, name, &claim) ||
	    g_hash_table_contains(plan->claims, name))
		return;
	if (subtest_name_form(name) == NAME_INVALID || is_stand_in(name))
		document_fail(doc, claim, "\"%.80s\" is not the name of a subtest", name);
	plan_add_subtest(plan, name, document_word(doc, claims, name, REQUIRED));
}

/* The order decides the shards, and a tool that rewrites JSON may sort an object's members. */
static void read_subtests(struct document *doc, struct plan *plan, json_object *claims)
{
	json_object *order = document_member(doc, doc->root, "order", json_type_array, OPTIONAL);

	for (size_t i = 0; order && i < json_object_array_length(order); i++)
		read_subtest(doc, plan, claims,
			     json_object_get_string(json_object_array_get_idx(order, i)) ?: "");
	json_object_object_foreach(claims, name, claim) {
		(void)claim;
		read_subtest(doc, plan, claims, name);
	}
}

static void read_plan(struct document *doc, void *data)
{
	g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
	g_autoptr(GPtrArray) runs = NULL;
	g_autoptr(GError) error = NULL;
	json_object *shard, *claims;
	struct plan *plan = data;

	document_check_version(doc, doc->root, "format", PLAN_FORMAT);
	plan->version = document_word(doc, doc->root, "version", OPTIONAL);
	plan->timeout = document_count(doc, doc->root, "timeout", 1, MAX_TIMEOUT);
	plan->no_known_failures = document_flag(doc, doc->root, "no_known_failures", OPTIONAL);
	plan->igt = read_setting(doc, doc->root, "igt");
	plan->test_root = read_setting(doc, doc->root, "test_root");
	shard = document_member(doc, doc->root, "shard", json_type_object, REQUIRED);
	plan->shard.count = document_count(doc, shard, "count", 1, MAX_SHARDS);
	plan->shard.index = document_count(doc, shard, "index", 1, plan->shard.count);

	document_member(doc, doc->root, "runs", json_type_array, REQUIRED);
	runs = document_objects(doc, doc->root, "runs", MAX_RUNS);
	for (unsigned int i = 0; i < runs->len; i++)
		read_run(doc, plan, runs->pdata[i], names);
	claims = document_member(doc, doc->root, "subtests", json_type_object, REQUIRED);
	if (claims)
		read_subtests(doc, plan, claims);
	if (!doc->error && !plan_divide(plan, plan->shard, &error))
		document_fail(doc, shard, "%s", error->message);
}

struct plan *plan_parse(const char *file, const char *text, GError **error)
{
	g_autoptr(Plan) plan = plan_new();

	if (!document_parse(file, text, plan->strings, read_plan, plan, error))
		return NULL;
	return g_steal_pointer(&plan);
}

static void place_in_folder(struct plan *plan, const char *folder)
{
	plan->folder = plan_keep(plan, folder);
	for (unsigned int i = 0; i < plan->all_runs->len; i++) {
		struct run *run = plan->all_runs->pdata[i];
		g_autofree char *own =
			g_build_filename(folder, plan->matrix ? run->name : NULL, NULL);

		run->folder = plan_keep(plan, own);
	}
}

bool plan_check_exists(const char *folder, GError **error)
{
	g_autofree char *path = g_build_filename(folder, PLAN_FILE, NULL);
	g_autofree char *above = g_build_filename(folder, "..", PLAN_FILE, NULL);

	if (g_file_test(path, G_FILE_TEST_EXISTS))
		return true;
	if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
		return fail_input(error, "%s is not a folder", folder);
	if (g_file_test(above, G_FILE_TEST_EXISTS))
		return fail_input(error, "%s is a part of a run; name the folder above it", folder);
	return fail_input(error, "%s holds no run of gttcheck: it has no " PLAN_FILE, folder);
}

struct plan *plan_load(const char *folder, GError **error)
{
	g_autofree char *path = g_build_filename(folder, PLAN_FILE, NULL);
	g_autofree char *text =
		plan_check_exists(folder, error) ? text_load(path, JSON_MAX_BYTES, error) : NULL;
	struct plan *plan = text ? plan_parse(path, text, error) : NULL;

	if (plan)
		place_in_folder(plan, folder);
	return plan;
}

bool plan_load_journals(struct plan *plan, GError **error)
{
	for (unsigned int i = 0; i < plan->runs->len; i++)
		if (!run_load_journals(plan->runs->pdata[i], error))
			return false;
	return true;
}

static void write_expectation(void *name, void *value, void *entries)
{
	json_object *entry = json_add_object(entries, name);
	const struct expectation *expected = value;

	json_set_string(entry, "result", expected->result);
	json_set_string(entry, "source", expected->source);
	json_set_string(entry, "reason", expected->reason);
	json_set_bool(entry, "shipped", expected->shipped);
}

static void write_run(json_object *object, const struct run *run)
{
	json_set_string(object, "name", run->name);
	json_set_bool(object, "hw", run->target->hw);
	json_set_bool(object, "invasive", run->target->invasive);
	json_set_string(object, "platform", run->platform);
	json_set_bool(object, "iommu", run->target->iommu);
	json_set_bool(object, "simulated", run->simulated);
	json_set_string(object, "kernel", run->target->kernel);
	json_set_string(object, "timing", run->target->timing);
	json_set_string(object, "assume", run->target->assume);
	json_set_bool(object, "debug", run->target->debug);
	json_set_string(object, "board", board_names[run->target->board]);
	json_set_string(object, "i915", run->target->i915);
	json_set_string(object, "i915_sha256", run->driver_sha256);
	g_hash_table_foreach(run->expectations, write_expectation,
			     json_add_object(object, "expectations"));
}

static bool write_plan(const struct plan *plan, GError **error)
{
	g_autofree char *path = g_build_filename(plan->folder, PLAN_FILE, NULL);
	g_autoptr(json_object) root = json_object_new_object();
	json_object *shard, *runs, *claims, *order;

	json_set_int(root, "format", PLAN_FORMAT);
	json_set_string(root, "version", plan->version);
	json_set_int(root, "timeout", plan->timeout);
	shard = json_add_object(root, "shard");
	json_set_int(shard, "index", plan->shard.index);
	json_set_int(shard, "count", plan->shard.count);
	json_set_string(root, "test_root", plan->test_root);
	if (plan->igt)
		json_set_string(root, "igt", plan->igt);
	if (plan->no_known_failures)
		json_set_bool(root, "no_known_failures", true);

	runs = json_add_array(root, "runs");
	for (unsigned int i = 0; i < plan->all_runs->len; i++)
		write_run(json_append_object(runs), plan->all_runs->pdata[i]);
	claims = json_add_object(root, "subtests");
	order = json_add_array(root, "order");
	for (unsigned int i = 0; i < plan->subtests->len; i++) {
		const char *name = plan->subtests->pdata[i];

		json_set_string(claims, name, g_hash_table_lookup(plan->claims, name));
		json_object_array_add(order, json_object_new_string(name));
	}
	return json_save(path, root, error);
}

/* Adds the names, relative to the plan's folder, of all that the plan's runs write. */
static void list_products(const struct plan *plan, GStrvBuilder *builder)
{
	static const char *const of_a_run[] = { RESULTS_FILE, JOURNAL_FOLDER, GTT_MAP_FILE };

	g_strv_builder_add_many(builder, PLAN_FILE, JUNIT_FILE, RERUN_FILE, RESULTS_FILE, NULL);
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		const struct run *run = plan->runs->pdata[i];

		for (size_t each = 0; each < G_N_ELEMENTS(of_a_run); each++) {
			g_autofree char *name = g_build_filename(plan->matrix ? run->name : "",
								 of_a_run[each], NULL);

			g_strv_builder_add(builder, name);
		}
	}
}

struct outdir *plan_save(struct plan *plan, const char *path, bool overwrite, GError **error)
{
	g_autoptr(Plan) earlier = path ? plan_load(path, NULL) : NULL;
	g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
	g_auto(GStrv) products = NULL;
	g_autoptr(OutDir) dir = NULL;

	list_products(plan, builder);
	if (earlier)
		list_products(earlier, builder);
	products = g_strv_builder_end(builder);

	dir = outdir_open(path, "run", (const char *const *)products, overwrite, error);
	if (!dir)
		return NULL;
	for (unsigned int i = 0; earlier && earlier->matrix && i < earlier->runs->len; i++)
		rmdir(((struct run *)earlier->runs->pdata[i])->folder);

	place_in_folder(plan, dir->path);
	return write_plan(plan, error) ? g_steal_pointer(&dir) : NULL;
}
