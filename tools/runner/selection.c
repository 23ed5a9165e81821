// SPDX-License-Identifier: MIT
/* Chooses subtests by test list, pattern and claim. */
#include "tools/runner/selection.h"

#include "tools/common/error.h"
#include "tools/common/nearest.h"
#include "tools/common/text.h"
#include "tools/runner/catalog.h"
#include "tools/runner/lists.h"

GOptionEntry *selection_options(struct selection *selection, bool igt)
{
	const GOptionEntry table[] = {
		{ "include-tests", 't', 0, G_OPTION_ARG_FILENAME_ARRAY, &selection->include,
		  "Only subtests whose name holds this regular expression; may be repeated",
		  "PATTERN" },
		{ "exclude-tests", 'x', 0, G_OPTION_ARG_FILENAME_ARRAY, &selection->exclude,
		  "No subtests whose name holds this one; may be repeated", "PATTERN" },
		{ "test-list", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &selection->test_lists,
		  "Only the subtests in this list, in its order", "FILE" },
		{ "skips", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &selection->skips,
		  "Skip these: lines of patterns, as in an IGT blacklist", "FILE" },
		{ "shard", 0, 0, G_OPTION_ARG_FILENAME, &selection->shard,
		  "Only part I of N; 'gttcheck merge' joins the parts", "I/N" },
		{ "test-root", 0, 0, G_OPTION_ARG_FILENAME, &selection->test_root,
		  igt ? "Run this build of IGT in place of Debian's" :
			"Take the test binaries from this folder",
		  "DIR" },
		/* IGT's tests have no claims, so for them the table ends here. */
		{ igt ? NULL : "claim", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &selection->claims,
		  "Only subtests of this claim; may be repeated", "CLAIM" },
		{ NULL },
	};

	return g_memdup2(table, sizeof(table));
}

void selection_clear(struct selection *selection)
{
	g_strfreev(selection->include);
	g_strfreev(selection->exclude);
	g_strfreev(selection->claims);
	g_strfreev(selection->test_lists);
	g_free(selection->test_root);
	g_strfreev(selection->skips);
	g_free(selection->shard);
}

/* Adds to the set @matched the subtests that match one of the @patterns of @option. */
static bool match_patterns(char **patterns, const char *option, GPtrArray *catalog,
			   GHashTable *matched, GError **error)
{
	for (; patterns && *patterns; patterns++) {
		g_autoptr(GRegex) regex = pattern_compile(*patterns, error);
		bool used = false;

		if (!regex) {
			g_prefix_error(error, "%s: ", option);
			return false;
		}
		for (unsigned int i = 0; i < catalog->len; i++) {
			struct subtest *subtest = catalog->pdata[i];

			if (pattern_matches(regex, subtest->name)) {
				g_hash_table_add(matched, subtest);
				used = true;
			}
		}
		if (!used) {
			g_autofree char *advice = catalog_suggest(catalog, *patterns);

			warn_user("%s '%s' matches no subtest%s", option, *patterns, advice);
		}
	}
	return true;
}

static bool check_claims(char **claims, GPtrArray *catalog, GError **error)
{
	g_autofree const char **known = g_new0(const char *, catalog->len + 1);

	for (unsigned int i = 0; i < catalog->len; i++)
		known[i] = ((struct subtest *)catalog->pdata[i])->claim;
	for (; claims && *claims; claims++) {
		g_autofree char *advice = NULL;

		if (g_strv_contains(known, *claims))
			continue;
		advice = text_suggest(*claims, known, "'gttcheck list --by-claim' shows them all");
		return fail_input(error, "no subtest checks a claim called '%s'%s", *claims,
				  advice);
	}
	return true;
}

static GPtrArray *read_test_lists(char **paths, GPtrArray *catalog, GError **error)
{
	g_autoptr(GPtrArray) listed = g_ptr_array_new();

	for (; *paths; paths++) {
		g_autofree char *text = text_load(*paths, LIST_MAX_BYTES, error);

		if (!text || !test_list_parse(*paths, text, catalog, listed, error))
			return NULL;
	}
	return g_steal_pointer(&listed);
}

static bool parse_shard(const char *text, struct shard *shard, GError **error)
{
	g_auto(GStrv) parts = g_strsplit(text ?: "1/1", "/", -1);
	guint64 index, count;

	if (g_strv_length(parts) != 2 ||
	    !g_ascii_string_to_unsigned(parts[1], 10, 1, MAX_SHARDS, &count, NULL) ||
	    !g_ascii_string_to_unsigned(parts[0], 10, 1, count, &index, NULL))
		return fail_input(error, "--shard: '%s' is not I/N with 1 <= I <= N <= %d", text,
				  MAX_SHARDS);
	*shard = (struct shard){ index, count };
	return true;
}

bool selection_apply(const struct selection *selection, GPtrArray *catalog, struct plan *plan,
		     GPtrArray *rules, GError **error)
{
	g_autoptr(GHashTable) included = g_hash_table_new(NULL, NULL);
	g_autoptr(GHashTable) excluded = g_hash_table_new(NULL, NULL);
	g_autoptr(GPtrArray) offered =
		selection->test_lists ? read_test_lists(selection->test_lists, catalog, error) :
					g_ptr_array_ref(catalog);
	const char *const *claims = (const char *const *)selection->claims;

	if (!offered || !parse_shard(selection->shard, &plan->shard, error) ||
	    !check_claims(selection->claims, catalog, error) ||
	    !match_patterns(selection->include, "-t", catalog, included, error) ||
	    !match_patterns(selection->exclude, "-x", catalog, excluded, error))
		return false;

	for (unsigned int i = 0; i < offered->len; i++) {
		struct subtest *subtest = offered->pdata[i];

		if ((!selection->include || g_hash_table_contains(included, subtest)) &&
		    (!claims || g_strv_contains(claims, subtest->claim)) &&
		    !g_hash_table_contains(excluded, subtest))
			plan_add_subtest(plan, subtest->name, subtest->claim);
	}
	if (!plan->subtests->len)
		return fail_input(error, "no subtest is selected");
	return rules_load_users(rules, LIST_SKIPS, selection->skips, catalog, error);
}
