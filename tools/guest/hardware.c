// SPDX-License-Identifier: MIT
/* Finds this machine's GPU and loads the probe beside its driver. */
#include "tools/guest/hardware.h"

#include "tools/common/error.h"

bool hardware_prepare(const struct target *target, GError **error)
{
	if (!g_file_test("/sys/bus/pci/drivers/i915/0000:00:02.0", G_FILE_TEST_EXISTS))
		return fail_unable(error, "i915 drives no GPU on this machine");
	g_setenv("GTTCHECK_INVASIVE", target->invasive ? "1" : "0", TRUE);
	return true;
}
