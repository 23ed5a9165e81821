/* SPDX-License-Identifier: MIT */
/* The state of one simulated GPU, shared by the units of the model. */
#pragma once

#include "sim/model/device.h"
#include "sim/model/engine.h"
#include "sim/model/latency.h"
#include "sim/model/log.h"
#include "sim/model/memory.h"
#include "sim/model/mmio.h"
#include "sim/model/pci.h"
#include "sim/model/vtd.h"

struct gpu {
	const struct platform *platform;
	struct gpu_host host;
	u64 now_ns;   /* the host's monotonic clock, as of the current access or time slice */
	u64 clock_ps; /* follows that clock, and leaps ahead when an engine's modelled time does */
	void *ggtt;
	bool irq_line;
	struct engine *running; /* whose commands are being executed, if any */
	struct engine engines[MAX_ENGINES];
	struct tlb aperture_tlb;
	struct display *display;
	struct counters counters;
	struct memory memory;
	struct pci pci;
	struct log log;
	struct vtd vtd;
	struct latency latency;
	struct mmio mmio;
};

#define for_each_engine(gpu, engine)               \
	for (__auto_type(engine) = (gpu)->engines; \
	     (engine) < (gpu)->engines + (gpu)->platform->engines; (engine)++)
