// SPDX-License-Identifier: MIT
/*
 * A test binary that misbehaves on request, to test the runner. It speaks the protocol by itself,
 * since the real harness would not let it break the rules. Most of it is only fit for a guest.
 */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/batch.h"
#include "lib/file.h"
#include "lib/protocol.h"

#define UNASSIGNED_MI_COMMAND (0x0f << 23)
#define FLOOD_LINES	      1500
#define FLOOD_LINE_BYTES      1000
#define POLL_US		      50000

static int exit_code;

static const char *pass(const char *name)
{
	printf("hello from %s\n" GTT_LINE_NOT_CHECKED "anything\n", name);
	return "SUCCESS";
}

static const char *skip(const char *name)
{
	puts(GTT_LINE_SKIPPED "no such engine");
	return "SKIP";
}

static const char *fail(const char *name)
{
	fputs("wanted <1> & found \"2\" \033[31m\xff\n", stderr);
	return "FAIL";
}

static const char *break_set_up(const char *name)
{
	puts(GTT_LINE_BROKEN "no memory");
	return "FAIL";
}

static const char *grumble(const char *name)
{
	fputs("a line without its end", stderr);
	return "SUCCESS";
}

static const char *warn(const char *name)
{
	__gtt_file_write("/dev/kmsg", "<4>i915: something is amiss\n");
	return strstr(name, "skip") ? skip(name) : strstr(name, "fail") ? "FAIL" : "SUCCESS";
}

static const char *warn_as_announced(const char *name)
{
	__gtt_file_write("/dev/kmsg", "<6>[IGT] add ignored dmesg regex: is am[i]ss\n");
	return warn(name);
}

static const char *puzzle_simulator(const char *name)
{
	struct gtt_device *dev = gtt_open();
	struct gtt_batch *batch = gtt_batch_begin(dev, dev->engines);

	gtt_emit(batch, UNASSIGNED_MI_COMMAND);
	gtt_batch_run(batch, 0);
	gtt_close(dev);
	return "SUCCESS";
}

static const char *flood(const char *name)
{
	for (int line = 0; line < FLOOD_LINES; line++)
		printf("%*d\n", FLOOD_LINE_BYTES, line);
	return "SUCCESS";
}

static const char *crash(const char *name)
{
	abort();
}

static const char *leave(const char *name)
{
	exit(0);
}

static const char *regret(const char *name)
{
	exit_code = 1;
	return "SUCCESS";
}

static const char *hang(const char *name)
{
	for (;;)
		pause();
	return NULL;
}

/* From outside, a guest whose executor has stopped looks like one that has locked up. */
static const char *freeze(const char *name)
{
	warn(name);
	kill(getppid(), SIGSTOP);
	return "SUCCESS";
}

static const char *wedge(const char *name)
{
	__gtt_file_write("/dev/console", "about to wedge\n");
	__gtt_file_write("/sys/kernel/debug/dri/0/i915_params/reset", "0");
	__gtt_file_write("/sys/kernel/debug/dri/0/i915_wedged", "0xffffffffffffffff");
	return "SUCCESS";
}

static const char *panic(const char *name)
{
	__gtt_file_write("/proc/sysrq-trigger", "c");
	return "SUCCESS";
}

static const char *cut_power(const char *name)
{
	__gtt_file_write("/proc/sysrq-trigger", "b");
	return "SUCCESS";
}

static const char *leave_note(const char *file, const char *text)
{
	FILE *note = chdir(getenv(GTT_ENV_RESULTS_DIR) ?: "") ? NULL : fopen(file, "a");

	return note && fputs(text, note) >= 0 && !fclose(note) ? "SUCCESS" : "FAIL";
}

/* Says in the results folder that it is waiting, and passes once a file "go" is there. */
static const char *wait_for_go(const char *name)
{
	const char *result = leave_note("waiting", name);

	while (access("go", F_OK))
		usleep(POLL_US);
	return result;
}

static const char *give_go(const char *name)
{
	return leave_note("go", name);
}

static const struct {
	const char *name;
	const char *(*run)(const char *name);
} subtests[] = {
	{ "pass-1", pass },
	{ "skip", skip },
	{ "fail", fail },
	{ "broken", break_set_up },
	{ "grumble", grumble },
	{ "warn-as-announced", warn_as_announced },
	{ "warn", warn },
	{ "pass-2", pass },
	{ "warn-and-skip", warn },
	{ "warn-and-fail", warn },
	{ "puzzle-simulator", puzzle_simulator },
	{ "flood", flood },
	{ "crash", crash },
	{ "leave", leave },
	{ "hang", hang },
	{ "freeze", freeze },
	{ "wedge", wedge },
	{ "panic", panic },
	{ "cut-power", cut_power },
	{ "wait-1", wait_for_go },
	{ "wait-2", wait_for_go },
	{ "go", give_go },
	{ "pass-3", pass },
	{ "regret", regret },
};

int main(int argc, char **argv)
{
	char name[64];

	if (argc > 1 && !strcmp(argv[1], "--list-claims")) {
		for (size_t i = 0; i < ARRAY_SIZE(subtests); i++)
			printf("%s\talias\t\tMisbehaves as its name says.\n", subtests[i].name);
		return 0;
	}

	while (scanf("%63s", name) == 1) {
		printf("Starting subtest: %s\n", name);
		fflush(stdout);
		for (size_t i = 0; i < ARRAY_SIZE(subtests); i++)
			if (!strcmp(name, subtests[i].name))
				printf("Subtest %s: %s (0.000s)\n", name, subtests[i].run(name));
		fflush(stdout);
	}
	return exit_code;
}
