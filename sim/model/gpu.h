/* SPDX-License-Identifier: MIT */
/* The state of one simulated GPU, shared by the units of the model. */
#ifndef SIM_MODEL_GPU_H
#define SIM_MODEL_GPU_H

#include "sim/model/log.h"
#include "sim/model/mmio.h"
#include "sim/model/platform.h"

struct gpu {
	const struct platform *platform;
	u64 now_ns; /* the host's monotonic clock, as of the current access or time slice */
	struct display *display;
	struct log log;
	struct mmio mmio;
};

#endif
