// SPDX-License-Identifier: MIT
/* Turns a plan and its failures back into options. */
#include "tools/runner/rerun.h"

#include <stdlib.h>
#include <string.h>

#include "tools/common/paths.h"
#include "tools/runner/catalog.h"

#define MAX_NAMED 5

/* Sets of strings, in the order that they came. */
struct wanted {
	GPtrArray *subtests, *platforms, *kernels, *lists;
	bool with_iommu, without_iommu;
	bool on_board[BOARDS];
};

char *shell_word(const char *word)
{
	bool plain = !word[strspn(word, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+=@.,:/")];

	return *word && plain ? g_strdup(word) : g_shell_quote(word);
}

static void add_once(GPtrArray *set, const char *text)
{
	if (text && !g_ptr_array_find_with_equal_func(set, text, g_str_equal, NULL))
		g_ptr_array_add(set, g_strdup(text));
}

static void want_subtest(struct wanted *wanted, const struct run *run,
			 const struct subtest_result *subtest)
{
	const struct expectation *expected = subtest->expected;
	const char *colon = strrchr(expected->source, ':');
	g_autofree char *list =
		colon ? g_strndup(expected->source, colon - expected->source) : NULL;

	/* Any subtest takes a boot, but any may be what left a warning behind it. */
	if (!is_stand_in(subtest->name))
		add_once(wanted->subtests, subtest->name);
	else if (g_str_equal(subtest->name, NAME_OF_BOOT))
		add_once(wanted->subtests, run->subtests->pdata[0]);
	else
		for (unsigned int i = 0; i < run->subtests->len; i++)
			if (run_result(run, run->subtests->pdata[i]).result != RESULT_SKIP)
				add_once(wanted->subtests, run->subtests->pdata[i]);

	if (subtest->verdict == VERDICT_UNEXPECTED_PASS)
		add_once(wanted->lists, list);
	add_once(wanted->platforms, run->target->sim);
	add_once(wanted->kernels, run->target->kernel);
	wanted->with_iommu |= run->target->iommu;
	wanted->without_iommu |= !run->target->iommu;
	wanted->on_board[run->target->board] = true;
}

static void add_option(GString *command, const char *option, const char *value)
{
	g_autofree char *word = value ? shell_word(value) : NULL;

	if (word)
		g_string_append_printf(command, " %s %s", option, word);
}

static char *joined(const GPtrArray *set, const char *separator)
{
	GString *text = g_string_new(NULL);

	for (unsigned int i = 0; i < set->len; i++)
		g_string_append_printf(text, "%s%s", i ? separator : "", (char *)set->pdata[i]);
	return g_string_free(text, FALSE);
}

/* The runs of a plan differ only in their platform, kernel, IOMMU and board. */
static void add_targets(GString *command, const struct target *target, const struct wanted *wanted)
{
	g_autofree char *platforms = joined(wanted->platforms, ",");
	g_autofree char *kernels = joined(wanted->kernels, ",");

	if (target->hw) {
		g_string_append(command, target->invasive ? " --hw --invasive" : " --hw");
		return;
	}
	add_option(command, "--sim", platforms);
	add_option(command, "--kernel", kernels);
	if (target->debug)
		g_string_append(command, " --debug");
	if ((wanted->with_iommu && wanted->without_iommu) ||
	    (wanted->on_board[BOARD_LAPTOP] && wanted->on_board[BOARD_BARE]))
		g_string_append(command, " --matrix");
	if (!wanted->without_iommu)
		g_string_append(command, " --iommu");
	for (enum board board = BOARD_LAPTOP; board < BOARDS; board++)
		if (wanted->on_board[board] && !wanted->on_board[BOARD_BARE])
			add_option(command, "--board", board_names[board]);
	add_option(command, "--assume", target->assume);
	add_option(command, "--i915", target->i915);
	add_option(command, "--timing", target->timing);
}

static void add_subtests(GString *command, const struct plan *plan, const GPtrArray *subtests)
{
	g_autofree char *path = g_build_filename(plan->folder, RERUN_FILE, NULL);
	g_autofree char *names = joined(subtests, "\n");
	g_autofree char *list = g_strconcat(names, "\n", NULL);
	bool needs_list = subtests->len > MAX_NAMED;

	for (unsigned int i = 0; i < subtests->len; i++)
		needs_list |= subtest_name_form(subtests->pdata[i]) == NAME_OF_DYNAMIC_SUBTEST;
	if (needs_list && file_save(path, list, -1, NULL)) {
		add_option(command, "--test-list", path);
		return;
	}
	for (unsigned int i = 0; i < subtests->len; i++)
		g_string_append_printf(command, " -t '^%s$'",
				       subtest_short_name(subtests->pdata[i]));
}

/* A build tree's gttcheck is seldom in the PATH. */
static char *own_name(void)
{
	g_autofree char *found = g_find_program_in_path("gttcheck");
	g_autofree char *real = found ? realpath(found, NULL) : NULL;

	return shell_word(g_strcmp0(real, path_of(PATH_GTTCHECK)) ? path_of(PATH_GTTCHECK) :
								    "gttcheck");
}

static char *command_for(const struct plan *plan, const struct wanted *wanted)
{
	const struct target *target = ((struct run *)plan->runs->pdata[0])->target;
	GString *command = g_string_new(target->hw && g_getenv("SUDO_USER") ? "sudo " : "");
	g_autofree char *program = own_name();

	g_string_append_printf(command, "%s %s", program, plan->igt ? "igt" : "run");
	add_targets(command, target, wanted);
	add_option(command, "--test-root", plan->test_root);
	if (plan->timeout != plan_default_timeout(plan, target->debug))
		g_string_append_printf(command, " --timeout %d", plan->timeout);
	if (plan->no_known_failures)
		g_string_append(command, " --no-known-failures");
	for (unsigned int i = 0; i < wanted->lists->len; i++)
		add_option(command, "--fails", wanted->lists->pdata[i]);
	add_subtests(command, plan, wanted->subtests);
	return g_string_free(command, FALSE);
}

char *rerun_command(const struct plan *plan, const GPtrArray *all)
{
	g_autoptr(GPtrArray) subtests = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) platforms = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) kernels = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func(g_free);
	struct wanted wanted = { subtests, platforms, kernels, lists };

	for (unsigned int run = 0; run < all->len; run++) {
		const struct results *results = all->pdata[run];

		for (unsigned int i = 0; i < results->subtests->len; i++) {
			const struct subtest_result *subtest = results->subtests->pdata[i];

			if (verdict_fails_run(subtest->verdict) || subtest->broken)
				want_subtest(&wanted, plan->runs->pdata[run], subtest);
		}
	}
	return subtests->len ? command_for(plan, &wanted) : NULL;
}
