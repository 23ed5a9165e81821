// SPDX-License-Identifier: MIT
/* Reads which of IGT's tests each fault is to meet. */

#include <string.h>

#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/common/text.h"
#include "tools/faults/fault.h"
#include "tools/runner/catalog.h"
#include "tools/runner/records.h"

#define MAX_PLAN_BYTES MIB(1)

/*
 * IGT unloads i915 before each selftest, and runs none once that has tainted the kernel. A debug
 * Linux 6.1 is tainted (docs/upstream.md), unless the driver waits for its vmas to be freed.
 */
static const struct edit unload_mend[] = {
	{ "i915_vma.c", NULL, "static void i915_vma_free(",
	  "static void free_late(struct rcu_head *head) { "
	  "kmem_cache_free(slab_vmas, container_of(head, struct i915_vma, rcu)); } "
	  "static void i915_vma_free(" },
	{ "i915_vma.c", NULL, "kfree_rcu(vma, rcu);", "call_rcu(&vma->rcu, free_late);" },
	{ "i915_vma.c", NULL, "kmem_cache_destroy(", "rcu_barrier(); kmem_cache_destroy(" },
};

static void add_unload_mend(GPtrArray *edits)
{
	for (const struct edit *edit = unload_mend; edit < unload_mend + G_N_ELEMENTS(unload_mend);
	     edit++) {
		struct edit copy = { g_strdup(edit->file), NULL, g_strdup(edit->find),
				     g_strdup(edit->replace) };

		g_ptr_array_add(edits, g_memdup2(&copy, sizeof(copy)));
	}
}

static void mend_unloading(struct fault *fault)
{
	fault->base = fault_new("unload-mended", fault->origin);
	add_unload_mend(fault->base->edits);
	add_unload_mend(fault->edits);
}

static struct fault *find_fault(GPtrArray *faults, const char *name)
{
	for (unsigned int i = 0; i < faults->len; i++)
		if (g_str_equal(((struct fault *)faults->pdata[i])->name, name))
			return faults->pdata[i];
	return NULL;
}

static bool add_test(struct fault *fault, const char *word, const struct text_lines *lines,
		     GError **error)
{
	g_autofree char *lower = g_ascii_strdown(word, -1);
	char *name =
		g_strconcat(g_str_has_prefix(lower, NAME_PREFIX) ? "" : NAME_PREFIX, lower, NULL);

	g_ptr_array_add(fault->igt_tests, name);
	if (subtest_name_form(name) == NAME_INVALID)
		return text_fail(lines, error, "'%.60s' is not the name of a test", word);
	if (g_str_has_prefix(name, NAME_PREFIX "i915_selftest@"))
		fault->debug = true;
	return true;
}

static bool parse_line(GPtrArray *faults, const char *line, const struct text_lines *lines,
		       GError **error)
{
	g_auto(GStrv) words = g_regex_split_simple("[\\s,;]+", line, 0, 0);
	struct fault *fault = find_fault(faults, words[0]);

	if (!fault)
		return text_fail(lines, error, "there is no fault '%.70s'", words[0]);
	if (!words[1] || !*words[1])
		return text_fail(lines, error, "expected a fault, and then IGT's tests for it");

	fault->igt_tests = fault->igt_tests ?: g_ptr_array_new_with_free_func(g_free);
	for (char **word = words + 1; *word && **word; word++)
		if (!add_test(fault, *word, lines, error))
			return false;
	if (fault->debug && !fault->base)
		mend_unloading(fault);
	fault_identify(fault);
	return true;
}

bool faults_pair_with_igt(GPtrArray *faults, const char *path, GError **error)
{
	g_autofree char *text = text_load(path, MAX_PLAN_BYTES, error);
	struct text_lines lines = { .name = path, .rest = text };

	if (!text)
		return false;
	for (char *line; (line = text_next_line(&lines));)
		if (*line != '#' && !parse_line(faults, line, &lines, error))
			return false;

	for (unsigned int i = faults->len; i--;)
		if (!((struct fault *)faults->pdata[i])->igt_tests)
			g_ptr_array_remove_index(faults, i);
	return faults->len || fail_input(error, "%s names no fault", path);
}

GPtrArray *faults_igt_catalog(GPtrArray *faults)
{
	g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
	GPtrArray *catalog = catalog_new();

	for (unsigned int i = 0; i < faults->len; i++) {
		const GPtrArray *tests = ((struct fault *)faults->pdata[i])->igt_tests;

		for (unsigned int test = 0; test < tests->len; test++)
			if (g_hash_table_add(seen, tests->pdata[test]))
				catalog_add_igt(catalog, SUBTEST_IGT, tests->pdata[test]);
	}
	return catalog;
}
