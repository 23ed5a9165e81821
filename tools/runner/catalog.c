// SPDX-License-Identifier: MIT
/* Finds the subtests by asking the binaries that test-list.txt names. */
#include "tools/runner/catalog.h"

#include <string.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/common/nearest.h"
#include "tools/common/paths.h"
#include "tools/common/text.h"
#include "tools/runner/records.h"

#define WORD_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-"

enum column {
	COLUMN_NAME,
	COLUMN_CLAIM,
	COLUMN_NEEDS,
	COLUMN_DESCRIPTION,
	COLUMNS
};

enum name_form subtest_name_form(const char *name)
{
	if (!g_str_has_prefix(name, NAME_PREFIX))
		return NAME_INVALID;

	name = subtest_short_name(name);
	for (enum name_form form = NAME_OF_BINARY; form <= NAME_OF_DYNAMIC_SUBTEST; form++) {
		size_t length = strspn(name, WORD_CHARACTERS);

		if (length && !name[length])
			return form;
		if (!length || name[length] != '@')
			break;
		name += length + 1;
	}
	return NAME_INVALID;
}

const char *subtest_short_name(const char *name)
{
	return name + strlen(NAME_PREFIX);
}

static void free_subtest(void *data)
{
	struct subtest *subtest = data;

	g_free(subtest->name);
	g_free(subtest->claim);
	g_free(subtest->needs);
	g_free(subtest->description);
	g_free(subtest);
}

GPtrArray *catalog_new(void)
{
	return g_ptr_array_new_with_free_func(free_subtest);
}

bool catalog_add(GPtrArray *catalog, const char *binary, char *listing, GError **error)
{
	struct text_lines lines = { .name = binary, .rest = listing };
	const char *line;

	while ((line = text_next_line(&lines))) {
		g_auto(GStrv) columns = g_strsplit(line, "\t", COLUMNS);
		g_autofree char *name =
			g_strconcat(NAME_PREFIX, binary, "@", columns[COLUMN_NAME], NULL);
		struct subtest *subtest;

		if (g_strv_length(columns) != COLUMNS || subtest_name_form(name) != NAME_OF_SUBTEST)
			return text_fail(&lines, error, "--list-claims printed '%s'", line);

		subtest = g_new0(struct subtest, 1);
		subtest->name = g_steal_pointer(&name);
		subtest->claim = g_strdup(columns[COLUMN_CLAIM]);
		subtest->needs = g_strdup(columns[COLUMN_NEEDS]);
		subtest->description = g_strdup(columns[COLUMN_DESCRIPTION]);
		g_ptr_array_add(catalog, subtest);
	}
	return true;
}

struct subtest *catalog_add_igt(GPtrArray *catalog, enum subtest_kind kind, const char *name)
{
	struct subtest *subtest = g_new(struct subtest, 1);

	*subtest = (struct subtest){ kind, g_ascii_strdown(name, -1), g_strdup(""), g_strdup(""),
				     g_strdup("") };
	g_ptr_array_add(catalog, subtest);
	return subtest;
}

char **catalog_binaries(const char *root, GError **error)
{
	g_autofree char *path = g_build_filename(root, "test-list.txt", NULL);
	g_autofree char *text = text_load(path, MIB(1), error);
	g_autoptr(GStrvBuilder) binaries = g_strv_builder_new();

	if (!text)
		return NULL;
	for (char *rest = text, *word; (word = strsep(&rest, " \t\n"));)
		if (*word && strcmp(word, "TESTLIST") != 0 && strcmp(word, "END") != 0)
			g_strv_builder_add(binaries, word);
	return g_strv_builder_end(binaries);
}

static bool ask_binary(GPtrArray *catalog, const char *root, const char *binary, GError **error)
{
	g_autofree char *path = g_build_filename(root, binary, NULL);
	const char *argv[] = { path, "--list-claims", NULL };
	g_autofree char *listing = NULL;

	return child_run(argv, &listing, error) && catalog_add(catalog, binary, listing, error);
}

GPtrArray *catalog_load(const char *test_root, GError **error)
{
	const char *root = test_root ?: path_of(PATH_TESTS);
	g_auto(GStrv) binaries = catalog_binaries(root, error);
	g_autoptr(GPtrArray) catalog = catalog_new();

	if (!binaries)
		return NULL;
	for (char **binary = binaries; *binary; binary++)
		if (!ask_binary(catalog, root, *binary, error))
			return NULL;
	return g_steal_pointer(&catalog);
}

char *catalog_suggest(const GPtrArray *catalog, const char *word)
{
	g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
	bool ours = !catalog->len || ((struct subtest *)catalog->pdata[0])->kind == SUBTEST_OURS;
	g_auto(GStrv) names = NULL;

	word += strspn(word, "^");
	if (!g_ascii_strncasecmp(word, NAME_PREFIX, strlen(NAME_PREFIX)))
		word += strlen(NAME_PREFIX);
	for (unsigned int i = 0; i < catalog->len; i++) {
		const char *name = subtest_short_name(((struct subtest *)catalog->pdata[i])->name);
		g_auto(GStrv) parts = g_strsplit(name, "@", 2);

		if (strchr(word, '@'))
			g_strv_builder_add(builder, name);
		else
			g_strv_builder_addv(builder, (const char **)parts);
	}
	names = g_strv_builder_end(builder);
	return text_suggest(word, (const char *const *)names,
			    ours ? "'gttcheck list' shows them all" :
				   "'gttcheck igt --list -t .' shows them all");
}
