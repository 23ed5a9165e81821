// SPDX-License-Identifier: MIT
/* The gttcheck program: picks a command and runs it. */
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "tools/commands/commands.h"
#include "tools/common/error.h"
#include "tools/common/nearest.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "run", cmd_run, "Run the conformance suite" },
	{ "list", cmd_list, "List the subtests and the claims that they check" },
	{ "igt", cmd_igt, "Run the tests of upstream IGT" },
	{ "resume", cmd_resume, "Complete a run that was interrupted" },
	{ "merge", cmd_merge, "Join the shards of a run" },
	{ "bench", cmd_bench, "Measure the cost of translation" },
	{ "report", cmd_report, "Turn results into one HTML page" },
	{ "compare", cmd_compare, "Find regressions and fixes between two runs" },
	{ "walk", cmd_walk, "Show the GPU's tables, or how one address translates" },
	{ "decode", cmd_decode,
	  "Explain an error state, a kernel log, registers, entries or a dump" },
	{ "exec", cmd_exec, "Run any program of this machine in a guest" },
	{ "faults", cmd_faults, "Put bugs into i915 and see which the suite catches" },
	{ "doctor", cmd_doctor, "Say what this machine can run and what it lacks" },
};

static void print_usage(FILE *to)
{
	fputs("Usage: gttcheck COMMAND [OPTION...]\n\n"
	      "Tests address translation in Intel Gen6-8 GPUs under Linux's i915 driver, on this\n"
	      "machine's GPU or on a simulated one in QEMU.\n\nCommands:\n",
	      to);
	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
		fprintf(to, "  %-9s %s\n", commands[i].name, commands[i].summary);
	fputs("\nExamples:\n"
	      "  gttcheck run                          the whole suite on a simulated Haswell\n"
	      "  gttcheck run --sim snb --kernel 6.12  another platform and kernel\n"
	      "  sudo gttcheck run --hw                this machine's GPU\n"
	      "  gttcheck COMMAND --help               the options of one command\n"
	      "  gttcheck --version\n\n"
	      "Exit codes: 0 all as expected, 1 a failure or a regression, 2 bad usage or bad\n"
	      "input, 125 could not test.\n",
	      to);
}

static int refuse_command(const char *name)
{
	const char *known[G_N_ELEMENTS(commands) + 4] = { "help", "--help", "--version" };
	const char **next = known + g_strv_length((char **)known);
	g_autofree char *advice = NULL;

	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
		*next++ = commands[i].name;
	advice = text_suggest(name, known, "'gttcheck --help' lists them");
	return usage_error("'%s' is not a command%s", name, advice);
}

static int dispatch(int argc, char **argv)
{
	const char *name = argv[0];

	if (!strcmp(name, "help") && argc > 1) {
		argv[0] = argv[1];
		argv[1] = "--help";
		argv[2] = NULL;
		argc = 2;
		name = argv[0];
	}
	if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
		print_usage(stdout);
		return EXIT_OK;
	}
	if (!strcmp(name, "--version")) {
		puts("gttcheck " GTTCHECK_VERSION);
		return EXIT_OK;
	}

	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
		if (!strcmp(name, commands[i].name))
			return commands[i].run(argc, argv);

	return refuse_command(name);
}

int main(int argc, char **argv)
{
	int code;

	/* Only the character set: numbers in our files always have a decimal point. */
	setlocale(LC_CTYPE, "");
	/* Keeps GIO from loading desktop modules, which is slow and talks to the session bus. */
	g_setenv("GIO_USE_VFS", "local", TRUE);

	if (argc < 2) {
		print_usage(stderr);
		return EXIT_USAGE;
	}

	code = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) && code == EXIT_OK) {
		warn_user("cannot write to standard output: %s", g_strerror(errno));
		return EXIT_UNABLE;
	}
	return code;
}
