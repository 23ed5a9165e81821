// SPDX-License-Identifier: MIT
/* The table in docs/claims.md says what "gttcheck list" says, and every claim has a subtest. */
#include <string.h>

#include "lib/claims.h"
#include "tests/system/support/support.h"

/* A cell of subtests, as "`bind@exec-store-*`", with one name for all of a test's engines. */
static void append_subtests(GString *table, const char *listing, const char *claim)
{
	g_autofree char *pattern =
		g_strdup_printf("^igt@(\\S+?)(-(?:rcs|vcs|bcs|vecs))? +%s ", claim);
	g_autoptr(GRegex) line = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
	g_autoptr(GMatchInfo) match = NULL;

	if (!g_regex_match(line, listing, 0, &match))
		fail_msg("no subtest checks the claim %s", claim);
	do {
		const char *form = g_match_info_get_match_count(match) > 2 ? " `\\1-*`" : " `\\1`";
		g_autofree char *name = g_match_info_expand_references(match, form, NULL);

		if (!g_str_has_suffix(table->str, name))
			g_string_append(table, name);
	} while (g_match_info_next(match, NULL));
}

static void the_docs_list_every_subtest(void **state)
{
	g_autoptr(GString) tables = g_string_new("");
	const char *listing = run_expecting(0, "gttcheck list")->out, *group = "";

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
		append_subtests(tables, listing, claim->name);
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
