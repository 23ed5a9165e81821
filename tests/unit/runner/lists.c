// SPDX-License-Identifier: MIT
/* Test lists, lists of expected results, and what they make of a result. */
#include <unistd.h>

#include "tests/unit/common/refusal.h"
#include "tools/runner/catalog.h"
#include "tools/runner/lists.h"

static bool parse(GPtrArray *rules, enum list_kind kind, const char *text, GError **error)
{
	g_autofree char *copy = g_strdup(text);

	return rules_parse(rules, kind, "list", copy, error);
}

static void assert_rule(GPtrArray *rules, const char *name, const char *wanted)
{
	const struct rule *rule = rules_find(rules, name);
	g_autofree char *found =
		rule ? g_strjoin("|", rule->result, rule->source, rule->reason, NULL) : NULL;

	assert_string_equal(found ?: "none", wanted);
}

TEST(failures_read_as_drm_ci_writes_them)
{
	g_autoptr(GPtrArray) rules = rules_new();

	assert_true(parse(rules, LIST_FAILS,
			  "# Header\n\n# Board: x\n# Rate: 100\nbind@a,Fail\nbind@b , Timeout,1.5\n"
			  "\nigt@Bind@C,dmesg-warn # inline\nbind@d\nbind@e,Pass\n"
			  "\"bind@f\";\"Crash\"\n,,\namdgpu/amd_abm@on,Fail\nbind@g,Flake\n",
			  NULL));
	assert_rule(rules, "igt@bind@a", "fail|list:5|Board: x Rate: 100");
	assert_rule(rules, "igt@bind@b", "timeout|list:6|");
	assert_rule(rules, "igt@bind@c", "dmesg-warn|list:8|inline");
	assert_rule(rules, "igt@bind@d", "fail|list:9|");
	assert_rule(rules, "igt@bind@e", "none");
	assert_rule(rules, "igt@bind@f", "crash|list:11|");
	assert_rule(rules, "igt@bind@g", "flake|list:14|");
	assert_rule(rules, "igt@bind@aa", "none");
}

TEST(failures_survive_a_spreadsheet_and_a_bug_tracker)
{
	g_autoptr(GPtrArray) rules = rules_new();

	assert_true(
		parse(rules, LIST_FAILS, "```csv\nsep=;\nResult;Test\nCrash;bind@a\n```", NULL));
	assert_int_equal(rules->len, 1);
	assert_rule(rules, "igt@bind@a", "crash|list:4|");
}

TEST(every_status_of_drm_ci_is_known)
{
	static const char *const statuses[][2] = {
		{ "ExpectedFail", "fail|list:1|" },
		{ "Warn", "warn|list:1|" },
		{ "Missing", "incomplete|list:1|" },
		{ "KnownFlake", "flake|list:1|" },
		{ "Dmesg-Fail", "dmesg-fail|list:1|" },
		{ "Skip", "none" },
		{ "UnexpectedPass", "none" },
		{ "UnexpectedImprovement", "none" },
		{ "UnexpectedImprovement(Pass)", "none" },
		{ "UnexpectedImprovement(Skip)", "none" },
		{ "UnexpectedImprovement(Fail)", "fail|list:1|" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(statuses); i++) {
		g_autoptr(GPtrArray) rules = rules_new();
		g_autofree char *list = g_strdup_printf("bind@a,%s,0.5\nspec@!gl 1.1@x+y,%s\n",
							statuses[i][0], statuses[i][0]);

		assert_true(parse(rules, LIST_FAILS, list, NULL));
		assert_rule(rules, "igt@bind@a", statuses[i][1]);
	}
}

TEST(skips_beat_flakes_which_beat_failures)
{
	g_autoptr(GPtrArray) rules = rules_new();

	assert_true(parse(rules, LIST_FAILS, "bind@a,Fail\nbind@b,Fail\nbind@c,Fail\n", NULL));
	assert_true(parse(rules, LIST_FLAKES, "^bind@[bc]\n", NULL));
	assert_true(parse(rules, LIST_SKIPS, "^igt@.*@c$\n", NULL));
	assert_rule(rules, "igt@bind@a", "fail|list:1|");
	assert_rule(rules, "igt@bind@b", "flake|list:1|");
	assert_rule(rules, "igt@bind@c", "skip|list:1|");
	assert_rule(rules, "igt@rebind@b", "none");
}

TEST(bad_lines_are_named)
{
	g_autoptr(GPtrArray) rules = rules_new();
	GError *error = NULL;

	assert_false(parse(rules, LIST_FAILS, "\nbind@a,Broken\n", &error));
	assert_refused(&error, "list:2: 'Broken' is no result");
	assert_false(parse(rules, LIST_FAILS, "bind@.*,Fail\n", &error));
	assert_refused(&error, "list:1: 'bind@.*' is no test name");
	assert_false(parse(rules, LIST_SKIPS, "fine\n(open\n", &error));
	assert_refused(&error, "list:2: '(open' is not a regular expression");
}

TEST(a_test_list_gives_the_order)
{
	char listing[] = "a\talias\t\tOne.\nab\talias\tprobe\tTwo.\nc\talias\t\tThree.\n";
	char text[] = "# Comment\nigt@bind@c\nBIND@A # again below\nigt@bind\n";
	char wrong[] = "igt@bind@a\nigt@bin\n";
	g_autoptr(GPtrArray) catalog = catalog_new();
	g_autoptr(GPtrArray) listed = g_ptr_array_new();
	GError *error = NULL;

	assert_true(catalog_add(catalog, "bind", listing, NULL));
	assert_true(test_list_parse("list", text, catalog, listed, NULL));
	assert_int_equal(listed->len, 3);
	assert_ptr_equal(listed->pdata[0], catalog->pdata[2]);
	assert_ptr_equal(listed->pdata[1], catalog->pdata[0]);

	assert_false(test_list_parse("list", wrong, catalog, listed, &error));
	assert_refused(&error, "list:2: there is no test 'igt@bin'; did you mean 'bind'?");
}

TEST(a_test_list_may_name_a_dynamic_subtest_of_igt)
{
	char text[] = "igt@gem_busy@busy@RCS0\ngem_busy\n";
	char of_ours[] = "igt@bind@a@rcs0\n";
	char listing[] = "a\talias\t\tOne.\n";
	g_autoptr(GPtrArray) catalog = catalog_new();
	g_autoptr(GPtrArray) listed = g_ptr_array_new();
	GError *error = NULL;

	assert_true(catalog_add(catalog, "bind", listing, NULL));
	catalog_add_igt(catalog, SUBTEST_IGT, "igt@gem_busy@busy");
	assert_true(test_list_parse("list", text, catalog, listed, NULL));
	assert_int_equal(listed->len, 2);
	assert_string_equal(((struct subtest *)listed->pdata[0])->name, "igt@gem_busy@busy@rcs0");

	assert_false(test_list_parse("list", of_ours, catalog, listed, &error));
	assert_refused(&error, "list:1: there is no test 'igt@bind@a@rcs0'");
}

TEST(shipped_lists_apply_by_platform_kernel_and_iommu)
{
	static const char *const files[][2] = {
		{ "all-fails.txt", "bind@a,Fail\nbind@b,Fail" },
		{ "hsw-6.1-fails.txt", "bind@b,Crash" },
		{ "hsw-6.12-fails.txt", "bind@c,Fail" },
		{ "hsw-edram-fails.txt", "bind@c,Fail" },
		{ "all-iommu-flakes.txt", "@d" },
		{ "all-since-5.10-fails.txt", "bind@e,Fail\nbind@f,Fail" },
		{ "all-since-6.1-fails.txt", "bind@f,Crash" },
		{ "all-since-6.3-fails.txt", "bind@c,Fail" },
		{ "all-since-5.4-to-5.19-fails.txt", "bind@c,Fail" },
		{ "all-since-5.4-to-6.1-fails.txt", "bind@g,Fail" },
		{ "all-since-6.1-to-6.1.17-fails.txt", "bind@h,Fail" },
		{ "all-since-6.1-to-6.1.176-fails.txt", "bind@i,Fail" },
		{ "all-since-6.1-to-6.1.1000-fails.txt", "bind@j,Fail" },
	};
	g_autofree char *folder = g_dir_make_tmp("gttcheck-unit-XXXXXX", NULL);
	g_autoptr(GPtrArray) plain = rules_new();
	g_autoptr(GPtrArray) iommu = rules_new();

	assert_int_equal(chdir(folder), 0);
	for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
		assert_true(file_save(files[i][0], files[i][1], -1, NULL));
	assert_true(rules_load_shipped(plain, folder, "hsw", "6.1", "6.1.176-1", false, NULL));
	assert_true(rules_load_shipped(iommu, folder, "snb", "6.1", "6.1.176-1", true, NULL));
	assert_true(rules_need_version(folder, "6.1"));
	assert_false(rules_need_version(folder, "5.19"));
	assert_true(!chdir("/") && file_remove_tree(folder, NULL));

	assert_rule(plain, "igt@bind@a", "fail|all-fails.txt:1|");
	assert_rule(plain, "igt@bind@b", "crash|hsw-6.1-fails.txt:1|");
	assert_rule(plain, "igt@bind@c", "none");
	assert_rule(plain, "igt@bind@d", "none");
	assert_rule(plain, "igt@bind@e", "fail|all-since-5.10-fails.txt:1|");
	assert_rule(plain, "igt@bind@f", "crash|all-since-6.1-fails.txt:1|");
	assert_rule(plain, "igt@bind@g", "fail|all-since-5.4-to-6.1-fails.txt:1|");
	assert_rule(plain, "igt@bind@h", "none");
	assert_rule(plain, "igt@bind@i", "fail|all-since-6.1-to-6.1.176-fails.txt:1|");
	assert_rule(plain, "igt@bind@j", "fail|all-since-6.1-to-6.1.1000-fails.txt:1|");
	assert_rule(iommu, "igt@bind@b", "fail|all-fails.txt:2|");
	assert_rule(iommu, "igt@bind@d", "flake|all-iommu-flakes.txt:1|");
	assert_true(rules_find(plain, "igt@bind@a")->shipped);
}
