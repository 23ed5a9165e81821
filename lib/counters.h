/* SPDX-License-Identifier: MIT */
/* Internal. The performance counters of i915-perf, for which the driver pins and runs things. */
#pragma once

#include "lib/device.h"

/*
 * Open a stream that samples nothing, and return its descriptor. Skips before Haswell, or if
 * another program has the counters. Invasive: on Gen8 the driver changes every context for it.
 */
int gtt_counters_open(const struct gtt_device *dev);
