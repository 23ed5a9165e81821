// SPDX-License-Identifier: MIT
/* libdrm's modetest on the simulated display, under the real driver. */
#include "tests/system/support/support.h"

/*
 * modetest flips until its input ends, and reports the rate after every 60 flips. The script waits
 * for the first report of each output, and leaves on stderr whatever the kernel has warned of.
 */
static const char script[] =
	"dmesg -C\n"
	"modetest -M i915 -c | grep -e connected -e preferred\n"
	": >/run/flips\n"
	"outputs=$1; shift\n"
	"while [ $(grep -c -e ^freq -e failed /run/flips) -lt $outputs ]; do sleep 0.2; done |\n"
	"	modetest -M i915 -v \"$@\" >>/run/flips 2>&1\n"
	"cat /run/flips\n"
	"dmesg -l emerg,alert,crit,err,warn | grep -e i915 -e drm -e DMAR >&2\n"
	"true\n";

static void assert_flips_cleanly(const char *target, const char *arguments)
{
	const struct outcome *outcome;

	write_text("script", script);
	outcome =
		run_expecting(0, "gttcheck exec %s -- timeout 100 sh script %s", target, arguments);
	assert_string_equal(outcome->err, "");
	assert_contains(outcome->out, "640x480 60.00 640 656 752 800 480 490 492 525 25200");
	assert_contains(outcome->out, "freq: ");
	assert_lacks(outcome->out, "failed");
	assert_lacks(outcome->out, "timed out");
}

SYSTEM_TEST(vga_with_a_cursor_on_haswell)
{
	assert_flips_cleanly("--sim hsw", "1 -s VGA-1:1024x768 -C");
}

SYSTEM_TEST(two_hdmi_ports_on_cherryview)
{
	assert_flips_cleanly("--sim chv --kernel 6.12",
			     "2 -s HDMI-A-1:640x480 -s HDMI-A-3:800x600");
}
