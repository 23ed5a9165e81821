// SPDX-License-Identifier: MIT
/* The table in docs/claims.md says what "gttcheck list" says, and every claim has a subtest. */
#include <string.h>

#include "lib/claims.h"
#include "tests/system/support/support.h"

/* A cell of subtests, as "`bind@exec-store-*`", with one name for all of a test's engines. */
static void append_subtests(GString *table, const char *claim)
{
	g_autoptr(GRegex) engine = g_regex_new("-(rcs|vcs|bcs|vecs)$", 0, 0, NULL);
	g_auto(GStrv) names = g_strsplit(
		run_expecting(0, "gttcheck list --names --claim %s", claim)->out, "\n", 0);
	g_autofree char *previous = NULL;

	for (char **name = names; *name && **name; name++) {
		char *folded = g_regex_replace_literal(engine, *name + strlen("igt@"), -1, 0, "-*",
						       0, NULL);

		if (g_strcmp0(folded, previous))
			g_string_append_printf(table, " `%s`", folded);
		g_free(previous);
		previous = folded;
	}
	if (!previous)
		fail_msg("no subtest checks the claim %s", claim);
}

static void the_docs_list_every_subtest(void **state)
{
	g_autoptr(GString) tables = g_string_new("");
	const char *group = "";

	for (const struct gtt_claim *claim = gtt_claims; claim < gtt_claims + gtt_claim_count;
	     claim++) {
		if (claim->measured)
			continue;
		if (strcmp(claim->group, group) != 0)
			g_string_append_printf(
				tables,
				"\n## %s\n\n| Claim | Statement | Subtests |\n|---|---|---|\n",
				claim->group);
		group = claim->group;
		g_string_append_printf(tables, "| %s | %s |", claim->name, claim->statement);
		append_subtests(tables, claim->name);
		g_string_append(tables, " |\n");
	}

	write_text(built("claims.md"), tables->str);
	if (!g_str_has_suffix(read_text(source("docs/claims.md")), tables->str))
		fail_msg("docs/claims.md should end with the tables in %s", built("claims.md"));
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = { system_test(the_docs_list_every_subtest) };

	return run_system_tests(tests, argc, argv);
}
