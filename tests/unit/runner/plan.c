// SPDX-License-Identifier: MIT
/* Plans, and their division into shards. */
#include "tests/unit/runner/unit.h"
#include "tools/runner/planner.h"

static json_object *make_plan(unsigned int runs, unsigned int subtests)
{
	json_object *json = json_parse("plan", "{\"format\": 1, \"timeout\": 60}", NULL);
	json_object *list = json_add_array(json, "runs");
	json_object *claims = json_add_object(json, "subtests");
	char name[32];

	for (unsigned int i = 0; i < runs; i++) {
		json_object *run = json_parse("run", "{\"platform\": \"hsw\", \"hw\": true}", NULL);

		g_snprintf(name, sizeof(name), "run%u", i);
		json_set_string(run, "name", name);
		json_object_array_add(list, run);
	}
	for (unsigned int i = 0; i < subtests; i++) {
		g_snprintf(name, sizeof(name), "igt@t@%u", i);
		json_set_string(claims, name, "alias");
	}
	planner_set_shard(json, (struct shard){ 1, 1 });
	return json;
}

/* Adds each subtest of a shard to the set @seen, in which none may be yet. Returns how many. */
static unsigned int collect_shard(json_object *json, struct shard shard, GHashTable *seen)
{
	unsigned int before = g_hash_table_size(seen);
	g_autoptr(Plan) plan = NULL;

	planner_set_shard(json, shard);
	plan = plan_new(json, "out", NULL);
	assert_non_null(plan);
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		const struct run *run = plan->runs->pdata[i];

		for (unsigned int each = 0; each < run->subtests->len; each++)
			assert_true(g_hash_table_add(
				seen, g_strconcat(run->name, run->subtests->pdata[each], NULL)));
	}
	return g_hash_table_size(seen) - before;
}

static void check_division(unsigned int runs, unsigned int subtests, unsigned int shards)
{
	g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_autoptr(json_object) json = make_plan(runs, subtests);
	unsigned int total = runs * subtests;

	for (unsigned int index = 1; index <= shards; index++)
		assert_in_range(collect_shard(json, (struct shard){ index, shards }, seen),
				total / shards, (total + shards - 1) / shards);
	assert_int_equal(g_hash_table_size(seen), total);
}

static void shards_cover_everything_once_and_evenly(void **state)
{
	for (unsigned int runs = 1; runs <= 5; runs++)
		for (unsigned int subtests = 1; subtests <= 13; subtests += 3)
			for (unsigned int shards = 1; shards <= MIN(runs * subtests, 12); shards++)
				check_division(runs, subtests, shards);
}

/* A shard of one release must mean the same subtests to the next. */
static void the_division_is_fixed(void **state)
{
	g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_autoptr(json_object) json = make_plan(3, 4);

	assert_int_equal(collect_shard(json, (struct shard){ 1, 2 }, seen), 6);
	assert_true(g_hash_table_contains(seen, "run0igt@t@3"));
	assert_true(g_hash_table_contains(seen, "run1igt@t@0"));
	assert_true(g_hash_table_contains(seen, "run1igt@t@2"));
}

static void a_run_cannot_name_a_folder_elsewhere(void **state)
{
	static const char *const names[] = { "..", "a/../..", "/etc", "", "run0" };
	g_autoptr(json_object) json = make_plan(2, 1);
	json_object *run = json_object_array_get_idx(json_object_object_get(json, "runs"), 1);
	GError *error = NULL;

	for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
		json_set_string(run, "name", names[i]);
		assert_null(plan_new(json, "out", &error));
		assert_refused(&error, "fit for a folder");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(shards_cover_everything_once_and_evenly),
		cmocka_unit_test(the_division_is_fixed),
		cmocka_unit_test(a_run_cannot_name_a_folder_elsewhere),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
