// SPDX-License-Identifier: MIT
/* Reads a plan, and divides its subtests among shards. */
#include "tools/runner/plan.h"

#include <string.h>

#include "tools/common/error.h"
#include "tools/runner/catalog.h"

#define MAX_RUNS 1000

static bool read_count(json_object *object, const char *key, unsigned int max, unsigned int *count,
		       GError **error)
{
	int64_t value = json_object_get_int64(json_member(object, key, json_type_int));

	*count = value;
	return (value >= 1 && value <= max) ||
	       fail_input(error, "\"%s\" must be a number from 1 to %u", key, max);
}

static bool read_settings(struct plan *plan, GError **error)
{
	json_object *shard = json_member(plan->json, "shard", json_type_object);
	unsigned int timeout;

	if (json_get_number(plan->json, "format", 0) != PLAN_FORMAT)
		return fail_input(error, "this gttcheck reads only plans of format %d",
				  PLAN_FORMAT);
	if (!read_count(plan->json, "timeout", MAX_TIMEOUT, &timeout, error) ||
	    !read_count(shard, "count", MAX_SHARDS, &plan->shard.count, error) ||
	    !read_count(shard, "index", plan->shard.count, &plan->shard.index, error))
		return false;

	plan->timeout = timeout;
	plan->test_root = json_get_string(plan->json, "test_root", NULL);
	return true;
}

static bool read_subtests(json_object *claims, GPtrArray *names, GError **error)
{
	if (!claims)
		return fail_input(error, "\"subtests\" is missing");

	json_object_object_foreach(claims, name, claim) {
		if (!subtest_name_is_valid(name) || !json_object_is_type(claim, json_type_string))
			return fail_input(error,
					  "\"subtests\" must map igt@BINARY@SUBTEST to a claim");
		g_ptr_array_add(names, name);
	}
	return true;
}

/*
 * Lines up the subtests of all runs, and gives each shard an equal stretch, so that it boots as
 * few kinds of guest as can be. Within a run they line up in strides, so that each shard gets
 * some of every binary. This division is part of the plan's format.
 */
static GPtrArray *subtests_in_shard(GPtrArray *names, size_t run_index, size_t run_count,
				    struct shard shard)
{
	g_autofree bool *taken = g_new0(bool, names->len);
	GPtrArray *share = g_ptr_array_new();
	size_t total = run_count * names->len;
	size_t place = run_index * names->len;

	for (size_t first = 0; first < shard.count; first++)
		for (size_t i = first; i < names->len; i += shard.count)
			taken[i] = place++ * shard.count / total == shard.index - 1;

	for (size_t i = 0; i < names->len; i++)
		if (taken[i])
			g_ptr_array_add(share, names->pdata[i]);
	return share;
}

static struct target *read_target(json_object *json)
{
	struct target *target = g_new0(struct target, 1);

	target->hw = json_get_bool(json, "hw", false);
	target->invasive = json_get_bool(json, "invasive", false);
	target->iommu = json_get_bool(json, "iommu", false);
	if (!target->hw) {
		target->sim = g_strdup(json_get_string(json, "platform", NULL));
		target->kernel = g_strdup(json_get_string(json, "kernel", NULL));
		target->i915 = g_strdup(json_get_string(json, "i915", NULL));
		target->timing = g_strdup(json_get_string(json, "timing", NULL));
	}
	return target;
}

static bool add_run(struct plan *plan, json_object *json, GPtrArray *subtests, GError **error)
{
	const char *name = json_get_string(json, "name", "");
	bool repeated = plan_find_run(plan, name);
	struct run *run = g_new0(struct run, 1);

	run->name = name;
	run->platform = json_get_string(json, "platform", NULL);
	run->driver_sha256 = json_get_string(json, "i915_sha256", NULL);
	run->simulated = json_get_bool(json, "simulated", true);
	run->claims = json_member(plan->json, "subtests", json_type_object);
	run->expectations = json_member(json, "expectations", json_type_object);
	run->subtests = subtests;
	run->target = read_target(json);
	run->folder = g_build_filename(plan->folder, plan->matrix ? name : NULL, NULL);
	run->ledger = ledger_new();
	g_ptr_array_add(plan->runs, run);

	/* --overwrite removes files in the folder of this name. */
	if (!g_ascii_isalnum(*name) || strchr(name, '/') || repeated)
		return fail_input(error, "each run needs a \"name\" of its own, fit for a folder");
	if (!run->platform || (!run->target->hw && !run->target->kernel))
		return fail_input(error, "the run %s needs a \"platform\" and a \"kernel\"", name);
	return true;
}

static bool read_runs(struct plan *plan, GError **error)
{
	json_object *runs = json_member(plan->json, "runs", json_type_array);
	size_t count = runs ? json_object_array_length(runs) : 0;
	g_autoptr(GPtrArray) names = g_ptr_array_new();

	if (!count || count > MAX_RUNS)
		return fail_input(error, "\"runs\" must list from 1 to %d targets", MAX_RUNS);
	if (!read_subtests(json_member(plan->json, "subtests", json_type_object), names, error))
		return false;

	plan->matrix = count > 1;
	for (size_t i = 0; i < count; i++) {
		GPtrArray *share = subtests_in_shard(names, i, count, plan->shard);

		if (!share->len)
			g_ptr_array_unref(share);
		else if (!add_run(plan, json_object_array_get_idx(runs, i), share, error))
			return false;
	}
	if (count * names->len < plan->shard.count)
		return fail_input(error, "%zu subtests are too few for %u shards",
				  count * names->len, plan->shard.count);
	return true;
}

struct plan *plan_new(json_object *json, const char *folder, GError **error)
{
	g_autoptr(Plan) plan = g_new0(struct plan, 1);

	plan->json = json_object_get(json);
	plan->folder = g_strdup(folder);
	plan->runs = g_ptr_array_new_with_free_func((GDestroyNotify)run_free);
	return read_settings(plan, error) && read_runs(plan, error) ? g_steal_pointer(&plan) : NULL;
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
	g_autoptr(json_object) json = NULL;
	g_autoptr(Plan) plan = NULL;

	json = plan_check_exists(folder, error) ? json_load(path, error) : NULL;
	if (!json)
		return NULL;
	plan = plan_new(json, folder, error);
	if (!plan) {
		g_prefix_error(error, "%s: ", path);
		return NULL;
	}

	for (unsigned int i = 0; i < plan->runs->len; i++)
		if (!run_load_journals(plan->runs->pdata[i], error))
			return NULL;
	return g_steal_pointer(&plan);
}

bool plan_save(const struct plan *plan, GError **error)
{
	g_autofree char *path = g_build_filename(plan->folder, PLAN_FILE, NULL);

	return json_save(path, plan->json, error);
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

void plan_list_products(const struct plan *plan, GStrvBuilder *builder)
{
	static const char *const of_a_run[] = { RESULTS_FILE, JOURNAL_FOLDER, MAP_FILE };

	g_strv_builder_add_many(builder, PLAN_FILE, JUNIT_FILE, RESULTS_FILE, NULL);
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		const struct run *run = plan->runs->pdata[i];

		for (size_t each = 0; each < G_N_ELEMENTS(of_a_run); each++) {
			g_autofree char *name = g_build_filename(plan->matrix ? run->name : "",
								 of_a_run[each], NULL);

			g_strv_builder_add(builder, name);
		}
	}
}

void plan_count(const struct plan *plan, unsigned int counts[JUDGEMENTS])
{
	memset(counts, 0, JUDGEMENTS * sizeof(*counts));
	for (unsigned int i = 0; i < plan->runs->len; i++)
		run_count(plan->runs->pdata[i], counts);
}

void plan_free(struct plan *plan)
{
	g_ptr_array_unref(plan->runs);
	json_object_put(plan->json);
	g_free(plan->folder);
	g_free(plan);
}
