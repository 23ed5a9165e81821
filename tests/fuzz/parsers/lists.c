// SPDX-License-Identifier: MIT
/* Fuzzes the parsers of test lists, and of lists of skips, flakes and failures. */
#include "tests/fuzz/parsers/fuzz.h"
#include "tools/runner/catalog.h"
#include "tools/runner/lists.h"

static void as_rules(const char *text, enum list_kind kind)
{
	g_autoptr(GPtrArray) rules = rules_new();
	g_autofree char *copy = g_strdup(text);
	const struct rule *rule;
	GError *error = NULL;

	if (!check_outcome(rules_parse(rules, kind, FUZZ_FILE, copy, &error), &error))
		return;
	rule = rules_find(rules, "igt@bind@order");
	g_assert(!rule || (rule->result && rule->source && rule->reason));
}

static void as_test_list(char *text)
{
	char listing[] = "order\talias\t\tOne.\nsize\talias\tprobe\tTwo.\n";
	g_autoptr(GPtrArray) catalog = catalog_new();
	g_autoptr(GPtrArray) listed = g_ptr_array_new();
	GError *error = NULL;

	catalog_add(catalog, "bind", listing, NULL);
	check_outcome(test_list_parse(FUZZ_FILE, text, catalog, listed, &error), &error);
	g_assert(listed->len <= catalog->len);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autofree char *text = fuzzed_text(data, size);

	if (text) {
		for (int kind = 0; kind < LIST_KINDS; kind++)
			as_rules(text, kind);
		as_test_list(text);
	}
	return 0;
}
