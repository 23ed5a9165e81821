// SPDX-License-Identifier: MIT
/* The kernel's fail-nth, and the probe's "refuse". */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/check.h"
#include "lib/file.h"
#include "lib/inject.h"
#include "lib/probe.h"

#define FAIL_NTH "/proc/thread-self/fail-nth"
#define DEBUGFS	 "/sys/kernel/debug/"

static enum gtt_failure prepared;
static int fail_nth = -1;

static int refuse_file(void)
{
	static int fd = -1;

	if (fd < 0)
		fd = gtt_probe_open_hooked("refuse",
					   "refusing a call needs kprobes and i915 as a module");
	return fd;
}

static void start_refusing(const char *mode, uint64_t number)
{
	gtt_set_up(dprintf(refuse_file(), "%s %" PRIu64, mode, number) > 0,
		   "cannot write to the probe's \"refuse\": %s", strerror(errno));
}

static unsigned int stop_refusing(void)
{
	char count[16] = "";

	gtt_set_up(dprintf(refuse_file(), "off") > 0 &&
			   pread(refuse_file(), count, sizeof(count) - 1, 0) > 0,
		   "cannot read the probe's \"refuse\": %s", strerror(errno));
	return strtoul(count, NULL, 10);
}

void gtt_refuse_segments(uint64_t bytes, bool announced)
{
	start_refusing(announced ? "limit" : "segments", bytes);
}

unsigned int gtt_accept_segments(void)
{
	return stop_refusing();
}

static void open_fail_nth(void)
{
	/* Left as they are, the first three exempt nearly every allocation of the driver's. */
	static const char *const settings[][2] = {
		{ DEBUGFS "failslab/ignore-gfp-wait", "N" },
		{ DEBUGFS "fail_page_alloc/ignore-gfp-wait", "N" },
		{ DEBUGFS "fail_page_alloc/min-order", "0" },
		{ DEBUGFS "fail_page_alloc/ignore-gfp-highmem", "N" },
		{ DEBUGFS "failslab/verbose", "0" },
		{ DEBUGFS "fail_page_alloc/verbose", "0" },
		{ DEBUGFS "fail_usercopy/verbose", "0" },
	};

	gtt_require(!access(FAIL_NTH, W_OK) && !access(settings[0][0], W_OK),
		    "this kernel cannot fail allocations; in a guest, use --debug");
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		if (!access(settings[i][0], F_OK))
			gtt_setting_change(settings[i][0], settings[i][1]);
	fail_nth = gtt_require_open(FAIL_NTH, O_RDWR);
}

static void set_fail_nth(unsigned int nth)
{
	char text[16];
	int length = snprintf(text, sizeof(text), "%u", nth);

	gtt_set_up(write(fail_nth, text, length) == length, "cannot write to " FAIL_NTH ": %s",
		   strerror(errno));
}

/* If the count has not run out, it may do so in either of these calls. */
static bool clear_fail_nth(void)
{
	char left = '?';
	bool ran_out = pread(fail_nth, &left, sizeof(left), 0) > 0 && left == '0';

	if (write(fail_nth, "0", 1) < 0)
		set_fail_nth(0);
	return ran_out;
}

void gtt_inject_prepare(enum gtt_failure kind)
{
	prepared = kind;
	if (kind == GTT_FAIL_ALLOCATION)
		open_fail_nth();
	else
		refuse_file();
}

void gtt_inject_begin(unsigned int nth)
{
	static const char *const orders[] = { [GTT_FAIL_EXHAUSTION] = "starve",
					      [GTT_FAIL_INTERRUPT] = "interrupt",
					      [GTT_FAIL_DEADLOCK] = "backoff" };

	if (prepared == GTT_FAIL_ALLOCATION)
		set_fail_nth(nth);
	else
		start_refusing(orders[prepared], nth);
}

bool gtt_inject_end(void)
{
	return prepared == GTT_FAIL_ALLOCATION ? clear_fail_nth() : stop_refusing();
}
