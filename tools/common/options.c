// SPDX-License-Identifier: MIT
/* Option parsing with the same help and the same messages for every command. */
#include "tools/common/options.h"

#include <string.h>

#include "tools/common/error.h"
#include "tools/common/nearest.h"

/* GOption leaves "--" in place if a word after it starts with a dash. */
static char **take_operands(char **words)
{
	GPtrArray *operands = g_ptr_array_new();
	bool separator_seen = false;

	for (char **word = words + 1; *word; word++) {
		if (!separator_seen && !strcmp(*word, "--"))
			separator_seen = true;
		else
			g_ptr_array_add(operands, g_strdup(*word));
	}
	g_ptr_array_add(operands, NULL);
	return (char **)g_ptr_array_free(operands, FALSE);
}

static bool check_operands(char **operands, const struct usage *usage, GError **error)
{
	int count = g_strv_length(operands);

	if (count < usage->min_operands)
		return fail_input(error, "expected %s", usage->operands);
	if (count > usage->max_operands)
		return fail_input(error, "unexpected argument '%s'", operands[usage->max_operands]);
	return true;
}

/* GOption does not take "-j2" for "-j 2", as make and getopt() do. */
static GPtrArray *detach_values(char **argv, int argc, const char *letters,
				const char *const *long_names)
{
	GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
	bool among_options = true;

	for (int i = 0; i < argc; i++) {
		const char *word = argv[i];
		g_autofree char *name = g_strndup(word, strcspn(word, "="));
		bool attached = among_options && word[0] == '-' && word[1] &&
				strchr(letters, word[1]) && word[2] &&
				!g_strv_contains(long_names, name + 1);

		among_options &= !g_str_equal(word, "--");
		if (attached)
			g_ptr_array_add(words, g_strndup(word, strlen("-j")));
		g_ptr_array_add(words, g_strdup(attached ? word + strlen("-j") : word));
	}
	return words;
}

static char **parse(GOptionContext *context, const GPtrArray *given, const struct usage *usage,
		    GError **error)
{
	g_autofree char **words = g_new0(char *, given->len + 1);
	g_auto(GStrv) operands = NULL;
	int argc = (int)given->len;

	memcpy(words, given->pdata, given->len * sizeof(*words));
	if (!g_option_context_parse(context, &argc, &words, error))
		return NULL;

	words[argc] = NULL;
	operands = take_operands(words);
	return check_operands(operands, usage, error) ? g_steal_pointer(&operands) : NULL;
}

/* GOption ends its complaint with the unknown word. The dashes would make all names look alike. */
static const char *nearest_option(const GError *cause, const char *const *names)
{
	const char *word = strstr(cause->message, " -");
	g_autofree char *name = NULL;

	if (!word || !g_error_matches(cause, G_OPTION_ERROR, G_OPTION_ERROR_UNKNOWN_OPTION))
		return NULL;
	word += strspn(word, " -");
	name = g_strndup(word, strcspn(word, "="));
	return text_nearest(name, names);
}

char **options_parse(int argc, char **argv, const struct usage *usage, GError **error, ...)
{
	g_autoptr(GOptionContext) context = g_option_context_new(usage->operands);
	g_autofree char *name = g_strconcat("gttcheck ", argv[0], NULL);
	g_autofree char *examples = g_strconcat("Examples:\n", usage->examples, NULL);
	g_autoptr(GError) cause = NULL;
	g_autoptr(GPtrArray) names = g_ptr_array_new();
	g_autoptr(GString) letters = g_string_new(NULL); /* of short options that take a value */
	g_autoptr(GPtrArray) words = NULL;
	const GOptionEntry *table;
	const char *nearest;
	char **operands;
	va_list tables;

	g_set_prgname(name);
	g_option_context_set_summary(context, usage->summary);
	g_option_context_set_description(context, examples);
	g_option_context_set_strict_posix(context, usage->stop_at_operand);

	va_start(tables, error);
	while ((table = va_arg(tables, const GOptionEntry *))) {
		g_option_context_add_main_entries(context, table, NULL);
		for (; table->long_name; table++) {
			g_ptr_array_add(names, (char *)table->long_name);
			if (table->short_name && table->arg_description && !usage->stop_at_operand)
				g_string_append_c(letters, table->short_name);
		}
	}
	va_end(tables);
	g_ptr_array_add(names, "help");
	g_ptr_array_add(names, NULL);

	words = detach_values(argv, argc, letters->str, (const char *const *)names->pdata);
	operands = parse(context, words, usage, &cause);
	if (operands)
		return operands;

	nearest = nearest_option(cause, (const char *const *)names->pdata);
	if (nearest)
		fail_input(error, "%s; did you mean '--%s'?", cause->message, nearest);
	else
		fail_input(error, "%s; see '%s --help'", cause->message, name);
	return NULL;
}
