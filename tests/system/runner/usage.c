// SPDX-License-Identifier: MIT
/* The runner's command lines and stored runs. Nothing here boots a guest. */
#include <inttypes.h>

#include "lib/platform.h"
#include "tests/system/runner/common.h"
#include "tools/runner/lists.h"
#include "tools/runner/plan.h"

#define LIST_UNRULY "gttcheck list --test-root '" UNRULY_ROOT "' "

static void copy_stored_run(void)
{
	run_expecting(0, "cp -r '%s' old", source("tests/system/runner/format-1"));
}

SYSTEM_TEST(patterns_choose_as_in_igt_runner)
{
	assert_string_equal(
		run_expecting(0, LIST_UNRULY "--names -t pass -t '^igt@.*@go$' -x 2")->out,
		"igt@unruly@pass-1\nigt@unruly@go\nigt@unruly@pass-3\n");
	assert_string_equal(run_expecting(0, LIST_UNRULY "-t wedge --claim alias")->out,
			    "igt@unruly@wedge  alias  Misbehaves as its name says.\n");
	assert_contains(run_expecting(0, LIST_UNRULY "-t wedge -t typo")->err,
			"-t 'typo' matches no subtest");
}

SYSTEM_TEST(a_short_option_may_have_its_value_attached)
{
	assert_string_equal(run_expecting(0, LIST_UNRULY "--names -tpass -x2")->out,
			    "igt@unruly@pass-1\nigt@unruly@pass-3\n");
	assert_contains(run_expecting(2, RUN_UNRULY "-timing seed=1")->err, "--timing");
}

SYSTEM_TEST(the_list_of_names_is_a_test_list)
{
	const char *names = run_expecting(0, "gttcheck list --names | tee list")->out;

	assert_contains(names, "igt@");
	assert_string_equal(run_expecting(0, "sed 's/$/\\r/' list | iconv -t UTF-16 > saved && "
					     "gttcheck list --names --test-list saved")
				    ->out,
			    names);
}

#define SERIES "\\d+\\.\\d+"
#define LAST   SERIES "(?:\\.\\d+)?"

static void check_shipped_list(const char *file, const char *const *names)
{
	g_autofree char *path = g_build_filename(source("data/lists"), file, NULL);
	g_autoptr(GPtrArray) rules = rules_new();
	g_auto(GStrv) parts =
		g_regex_split_simple("(?:-since-" SERIES "(?:-to-" LAST ")?|-" SERIES "(?:-own)?)?"
				     "(?:-iommu)?-(?:fails|flakes)\\.txt$",
				     file, 0, 0);
	const char *platform = parts[0];
	bool fails = g_str_has_suffix(file, "-fails.txt");

	assert_int_equal(g_strv_length(parts), 2);
	assert_true(g_str_equal(platform, "all") || gtt_platform_by_name(platform));
	assert_true(rules_load(rules, fails ? LIST_FAILS : LIST_FLAKES, path, NULL));
	for (unsigned int i = 0; i < rules->len; i++) {
		const struct rule *rule = rules->pdata[i];

		if (!*rule->reason)
			fail_msg("%s has no evidence above it", rule->source);
		if (fails && !is_stand_in(rule->name) && !g_strv_contains(names, rule->name))
			fail_msg("%s names no subtest", rule->source);
	}
}

SYSTEM_TEST(known_failures_exist_and_have_evidence)
{
	g_auto(GStrv) names = g_strsplit(run_expecting(0, "gttcheck list --names")->out, "\n", -1);
	g_autoptr(GDir) lists = g_dir_open(source("data/lists"), 0, NULL);
	const char *file;

	while ((file = g_dir_read_name(lists)))
		if (!g_str_equal(file, "igt"))
			check_shipped_list(file, (const char *const *)names);
}

SYSTEM_TEST(bad_requests_are_named_and_write_nothing)
{
	static const char *const cases[][2] = {
		{ "-t nothing-like-it", "no subtest is selected" },
		{ "-t '*pte*'", "not a regular expression" },
		{ "--claim nonsense", "'nonsense'" },
		{ "--shard 3/2", "--shard: '3/2'" },
		{ "--shard 0/2", "--shard: '0/2'" },
		{ "--shard 1/9 -t pass", "too few for 9 shards" },
		{ "--jobs 0", "--jobs" },
		{ "--timeout 0", "--timeout" },
		{ "--timeout soon", "soon" },
		{ "--fails absent.txt", "absent.txt: No such file" },
		{ "--fails bad.txt", "bad.txt:2: 'Broken' is no result" },
		{ "--test-list bad.txt", "bad.txt:2: there is no test" },
		{ "--out bad.txt", "cannot write to the folder 'bad.txt'" },
		{ "--frobnicate", "gttcheck run --help" },
		{ "stray", "unexpected argument 'stray'" },
	};

	write_text("bad.txt", "# a comment\nunruly@fail,Broken\n");
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_contains(run_expecting(2, RUN_UNRULY "%s", cases[i][0])->err, cases[i][1]);
	assert_contains(run_expecting(2, "gttcheck resume absent")->err, "not a folder");
	assert_contains(run_expecting(2, "gttcheck resume .")->err, "holds no run");
	assert_contains(run_expecting(2, "gttcheck frobnicate")->err, "not a command");
	assert_string_equal(run("ls")->out, "bad.txt\n");
}

SYSTEM_TEST(a_run_in_which_nothing_passed_is_not_a_success)
{
	write_text("skips.txt", ".*\n");
	assert_contains(run_expecting(125, RUN_UNRULY "-t pass-1 --skips skips.txt -o out")->out,
			"Nothing passed.");
	assert_results("out", "pass-1=skip");
	assert_contains(read_text("out/junit.xml"), "<error message=\"Nothing passed.\"/>");
	assert_contains(run_expecting(0, "gttcheck report out")->out, "Nothing passed.");
}

SYSTEM_TEST(slips_get_the_nearest_name)
{
	static const char *const cases[][2] = {
		{ "gttcheck reprot", "did you mean 'report'?" },
		{ RUN_UNRULY "--kernal=6.1", "did you mean '--kernel'?" },
		{ RUN_UNRULY "-sim snb", "did you mean '--sim'?" },
		{ RUN_UNRULY "--sim haswel", "did you mean hsw" },
		{ RUN_UNRULY "-t igt@unruly@wegde", "did you mean 'unruly@wedge'?" },
		{ LIST_UNRULY "-t grumbel", "did you mean 'grumble'?" },
		{ LIST_UNRULY "--claim alais", "did you mean 'alias'?" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_contains(run_expecting(2, "%s", cases[i][0])->err, cases[i][1]);
}

SYSTEM_TEST(lines_that_fit_nothing_get_a_warning)
{
	const char *err;

	write_text("skips.txt", ".*\nunruly@wegde\n");
	write_text("flakes.txt", "^kms_\nrunner@boot\n");
	write_text("fails.txt",
		   "kms@a,UnexpectedImprovement(Skip)\nunruly@fail,Fail\nkms@b,Fail\n");
	err = run_expecting(125,
			    RUN_UNRULY "--skips skips.txt --flakes flakes.txt --fails fails.txt")
		      ->err;
	assert_contains(err, "skips.txt:2: 'unruly@wegde' matches no subtest; did you mean");
	assert_contains(err, "flakes.txt:1: '^kms_' matches no subtest");
	assert_lacks(err, "runner@boot");
	assert_contains(err, "fails.txt:1: there is no subtest igt@kms@a (2 such lines in all)");
}

SYSTEM_TEST(list_previews_a_shard)
{
	const char *const options = "-t pass --sim snb,hsw --kernel 6.1 --shard 2/3";

	write_text("skips.txt", "pass-1\n");
	assert_string_equal(run_expecting(0, LIST_UNRULY "--names %s", options)->out,
			    "# snb-6.1\nigt@unruly@pass-3\n# hsw-6.1\nigt@unruly@pass-1\n");
	assert_string_equal(
		run_expecting(0, LIST_UNRULY "--names -t pass --shard 1/2 --skips skips.txt")->out,
		"igt@unruly@pass-3\n");

	write_text("skips.txt", "pass\n");
	assert_contains(run_expecting(125, RUN_UNRULY "%s --skips skips.txt -o out", options)->out,
			"Skipped:\n     2  listed in skips.txt:1\n");
	assert_results("out/snb-6.1", "pass-3=skip");
	assert_results("out/hsw-6.1", "pass-1=skip");
}

SYSTEM_TEST(a_journal_survives_an_editor)
{
	copy_stored_run();
	run_expecting(1, "gttcheck merge old -o wanted");
	run_expecting(0, "cd old/journal && sed '$d' 2.log | head -c -1 > new && mv new 2.log");
	run_expecting(
		0,
		"cd old/journal && iconv -t UTF-16 2.log > new && "
		"mv new 2.log && LC_ALL=C sed -i 's/^\\(start\\|result\\|dmesg\\).*/ & \\n/' 1.log");
	run_expecting(1, "gttcheck merge old -o found");
	assert_contains(run_expecting(0, "gttcheck compare wanted found")->out, "Unchanged");
}

SYSTEM_TEST(an_earlier_run_is_only_replaced_on_request)
{
	copy_stored_run();
	write_text("old/bench.json", "not the runner's");
	write_text("skips.txt", ".*\n");

	assert_contains(run_expecting(2, RUN_UNRULY "-t pass-1 -o old")->err, "--overwrite");
	run_expecting(0, "diff -r -x bench.json old '%s'", source("tests/system/runner/format-1"));

	run_expecting(125, RUN_UNRULY "-t pass-1 --skips skips.txt -o old --overwrite");
	assert_results("old", "pass-1=skip");
	assert_string_equal(run("ls old/journal")->out, "1.log\n");
	assert_string_equal(read_text("old/bench.json"), "not the runner's");
}

SYSTEM_TEST(shards_of_different_runs_do_not_merge)
{
	static const char *const cases[][2] = {
		{ "--shard 2/3 --skips all.txt", "their numbers of shards differ" },
		{ "--shard 2/2 --skips all.txt --sim snb", "their targets differ" },
		{ "--shard 2/2 --skips all.txt -x pass-3", "their subtests differ" },
		{ "--shard 2/2 --skips some.txt", "their lists of expected results differ" },
	};

	write_text("all.txt", "pass\n");
	write_text("some.txt", "pass-2\n");
	run_expecting(125, RUN_UNRULY "-t pass --shard 1/2 --skips all.txt -o one");
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		run_expecting(125, RUN_UNRULY "-t pass %s -o two --overwrite", cases[i][0]);
		assert_contains(run_expecting(2, "gttcheck merge one two")->err, cases[i][1]);
	}
}

/* Fails unless @now has all that @stored has. It may have more members. */
static void assert_kept(json_object *stored, json_object *now, const char *key)
{
	if (json_object_is_type(stored, json_type_object)) {
		assert_non_null(now);
		json_object_object_foreach(stored, name, member)
			assert_kept(member, json_object_object_get(now, name), name);
	} else if (json_object_is_type(stored, json_type_array)) {
		assert_int_equal(json_object_array_length(now), json_object_array_length(stored));
		for (size_t i = 0; i < json_object_array_length(stored); i++)
			assert_kept(json_object_array_get_idx(stored, i),
				    json_object_array_get_idx(now, i), key);
	} else if (!json_object_equal(stored, now)) {
		fail_msg("\"%s\" was %s, and is now %s", key, json_object_get_string(stored),
			 json_object_get_string(now));
	}
}

#define assert_file_kept(name, copy) \
	assert_kept(read_json("old/" name), read_json(copy "/" name), name)

/* A merge reads the plan and the journals, and writes the other files anew from them. */
static void assert_plan_and_journals_open_whole(void)
{
	run_expecting(1, "gttcheck merge old -o merged --overwrite");
	assert_file_kept("plan.json", "merged");
	assert_file_kept("results.json", "merged");
}

static void assert_map_opens_whole(const GArray *tables)
{
	g_autoptr(GString) text = g_string_new(NULL);

	for (unsigned int t = 0; t < tables->len; t++) {
		const struct map_table *table = &g_array_index(tables, struct map_table, t);
		const struct map_range *range = (const void *)table->ranges->data;

		g_string_append_printf(text, "%s 0x%" PRIx64 "\n", table->name, table->size);
		for (unsigned int i = 0; i < table->ranges->len; i++, range++)
			g_string_append_printf(text, "0x%" PRIx64 " 0x%" PRIx64 " %s %s %s\n",
					       range->start, range->end - range->start,
					       range->owner, range->detail, range->flags);
	}
	assert_string_equal(text->str,
			    run("grep size old/map.json | grep -vE '\"(scratch|unmapped)\"' | "
				"cut -d'\"' -f4,8,12,16,20 --output-delimiter=' '")
				    ->out);
}

/* Never change the stored runs: every release must open them. */
SYSTEM_TEST(files_of_release_1_0_open_whole)
{
	g_autoptr(StoredRun) stored = stored_run_new();

	copy_stored_run();
	assert_plan_and_journals_open_whole();

	/* What `gttcheck run` and `gttcheck bench` of that release wrote, untouched. */
	run_expecting(0, "rm -r old/* && tar -xf '%s' -C old",
		      source("tests/system/runner/release-1.0.tar.gz"));
	assert_plan_and_journals_open_whole();
	run_expecting(0, "cmp old/junit.xml merged/junit.xml && gttcheck report old");

	assert_true(stored_run_load(stored, "old/results.json", NULL) &&
		    results_save(stored->results, "copy", NULL));
	assert_file_kept("results.json", "copy");
	assert_true(stored_run_load(stored, "old/bench.json", NULL) &&
		    bench_results_save(stored->bench, "copy/bench.json", NULL));
	assert_file_kept("bench.json", "copy");
	assert_true(stored_run_load(stored, "old/map.json", NULL));
	assert_map_opens_whole(stored->map);
}

SYSTEM_TEST(a_later_format_is_refused)
{
	copy_stored_run();
	assert_contains(
		run_expecting(2, "sed -i '1s/1/2/' old/journal/2.log; gttcheck resume old")->err,
		"2.log:1: this gttcheck reads only journals of format 1");
	assert_contains(
		run_expecting(2, "sed -i '2s/1/2/' old/plan.json; gttcheck resume old")->err,
		"plan.json:2: \"format\" is 2, but gttcheck");
}
