// SPDX-License-Identifier: MIT
/* gttcheck list: the subtests, or the claims that they check. */
#include <stdio.h>
#include <string.h>

#include "lib/claims.h"
#include "tools/commands/commands.h"
#include "tools/common/error.h"
#include "tools/common/options.h"
#include "tools/common/text.h"
#include "tools/runner/catalog.h"
#include "tools/runner/lists.h"
#include "tools/runner/selection.h"

static const struct usage usage = {
	.summary =
		"Lists the subtests that 'gttcheck run' would run with the same options, each with\n"
		"its claim and description. Needs no GPU.",
	.examples = "  gttcheck list\n"
		    "  gttcheck list --by-claim -t pte\n"
		    "  gttcheck list --names -x suspend > my.testlist\n"
		    "  gttcheck list --matrix --shard 1/4 --skips skips.txt\n",
};

static void print_table(GPtrArray *subtests)
{
	size_t name_width = 0, claim_width = 0;

	for (unsigned int i = 0; i < subtests->len; i++) {
		const struct subtest *subtest = subtests->pdata[i];

		name_width = MAX(name_width, strlen(subtest->name));
		claim_width = MAX(claim_width, strlen(subtest->claim));
	}
	for (unsigned int i = 0; i < subtests->len; i++) {
		const struct subtest *subtest = subtests->pdata[i];

		printf("%-*s  %-*s  %s", (int)name_width, subtest->name, (int)claim_width,
		       subtest->claim, subtest->description);
		if (*subtest->needs)
			printf(" [needs %s]", subtest->needs);
		putchar('\n');
	}
}

static void print_by_claim(GPtrArray *subtests)
{
	for (const struct gtt_claim *claim = gtt_claims; claim < gtt_claims + gtt_claim_count;
	     claim++) {
		bool introduced = false;

		for (unsigned int i = 0; i < subtests->len; i++) {
			const struct subtest *subtest = subtests->pdata[i];

			if (strcmp(subtest->claim, claim->name) != 0)
				continue;
			if (!introduced)
				printf("%s: %s\n", claim->name, claim->statement);
			introduced = true;
			printf("    %s\n", subtest->name);
		}
	}
}

static void print_names(GPtrArray *subtests)
{
	for (unsigned int i = 0; i < subtests->len; i++)
		puts(((struct subtest *)subtests->pdata[i])->name);
}

/* Only a shard depends on the targets. */
static bool divide(struct plan *plan, const struct target_options *options, GError **error)
{
	g_autoptr(GPtrArray) targets = target_expand(options, error);

	if (!targets)
		return false;
	if (plan->shard.count == 1)
		g_ptr_array_set_size(targets, 1);
	while (targets->len) {
		g_autofree char *name = target_name(targets->pdata[0]);

		plan_add_run(plan, name, g_ptr_array_steal_index(targets, 0));
	}
	return plan_divide(plan, plan->shard, error);
}

static gboolean is_named(const void *subtest, const void *name)
{
	return g_str_equal(((const struct subtest *)subtest)->name, name);
}

static void print_plan(const struct plan *plan, GPtrArray *catalog, GPtrArray *skips,
		       void (*print)(GPtrArray *subtests))
{
	unsigned int skipped = 0, index;

	for (unsigned int each = 0; each < plan->runs->len; each++) {
		const struct run *run = plan->runs->pdata[each];
		g_autoptr(GPtrArray) subtests = g_ptr_array_new();

		for (unsigned int i = 0; i < run->subtests->len; i++) {
			const char *name = run->subtests->pdata[i];

			if (rules_find(skips, name))
				skipped++;
			else if (g_ptr_array_find_with_equal_func(catalog, name, is_named, &index))
				g_ptr_array_add(subtests, catalog->pdata[index]);
		}
		if (plan->matrix)
			printf("# %s\n", run->name);
		print(subtests);
	}
	if (skipped)
		warn_user("--skips leaves out %u subtest%s", skipped, plural(skipped));
}

int cmd_list(int argc, char **argv)
{
	gboolean names = FALSE, by_claim = FALSE;
	const GOptionEntry own[] = {
		{ "names", 0, 0, G_OPTION_ARG_NONE, &names, "Print only names, as a test list" },
		{ "by-claim", 0, 0, G_OPTION_ARG_NONE, &by_claim,
		  "Print each claim's statement, then its subtests" },
		{ NULL },
	};
	g_auto(Selection) selection = { 0 };
	g_autofree GOptionEntry *shared = selection_options(&selection, false);
	g_auto(TargetOptions) target = { 0 };
	g_autoptr(GError) error = NULL;
	g_auto(GStrv) operands = options_parse(argc, argv, &usage, &error, shared, own,
					       target_option_table(&target), NULL);
	g_autoptr(GPtrArray) catalog = operands ? catalog_load(selection.test_root, &error) : NULL;
	g_autoptr(GPtrArray) skips = rules_new();
	g_autoptr(Plan) plan = plan_new();

	if (!catalog || !selection_apply(&selection, catalog, plan, skips, &error) ||
	    !divide(plan, &target, &error))
		return error_report(error);
	if (names && by_claim)
		return usage_error("choose one of --names and --by-claim");

	print_plan(plan, catalog, skips,
		   names    ? print_names :
		   by_claim ? print_by_claim :
			      print_table);
	return EXIT_OK;
}
