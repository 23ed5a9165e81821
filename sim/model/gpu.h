/* SPDX-License-Identifier: MIT */
/* The state of one simulated GPU, and what the units of the model offer each other. */
#pragma once

#include "sim/model/aperture.h"
#include "sim/model/device.h"
#include "sim/model/engine.h"
#include "sim/model/latency.h"
#include "sim/model/log.h"
#include "sim/model/memory.h"
#include "sim/model/mmio.h"
#include "sim/model/pci.h"
#include "sim/model/pm.h"
#include "sim/model/registers.h"
#include "sim/model/vtd.h"

struct gpu {
	const struct platform *platform;
	struct gpu_host host;
	u64 now_ns;   /* the host's monotonic clock, as of the current access or time slice */
	u64 clock_ps; /* follows that clock, and leaps ahead when an engine's modelled time does */
	void *ggtt;
	void *ggtt_in_d3hot; /* a copy, as the device fell asleep */
	bool irq_line;
	struct engine *running; /* whose commands are being executed, if any */
	struct engine engines[MAX_ENGINES];
	struct aperture aperture;
	struct display *display;
	struct counters counters;
	struct memory memory;
	struct pci pci;
	struct pm pm;
	struct log log;
	struct vtd vtd;
	struct latency latency;
	struct mmio mmio;
};

#define for_each_engine(gpu, engine)               \
	for (__auto_type(engine) = (gpu)->engines; \
	     (engine) < (gpu)->engines + (gpu)->platform->engines; (engine)++)

/* firmware.c: what the board's firmware leaves in the GPU. */

/* The registers that describe memory. */
void firmware_set_up_memory(struct gpu *gpu);

/* A laptop's GGTT maps stolen memory from address 0. A bare board's holds zeros. */
void firmware_set_up_ggtt(struct gpu *gpu);

/* ggtt.c: the global GTT. */

/* Entry @index of the table, or 0 beyond its end. */
u64 ggtt_entry(const struct gpu *gpu, u64 index);

/* The mapping (see entry.h) of GGTT page number @page, as the table has it now. */
u64 ggtt_walk(const struct gpu *gpu, u64 page);

/*
 * In D3hot the device takes no write to the table. The guest's do not trap, so they are undone when
 * it wakes.
 */
void ggtt_enter_d3hot(struct gpu *gpu);
void ggtt_leave_d3hot(struct gpu *gpu);

/* Claims the flush register. */
void ggtt_init(struct gpu *gpu);

/*
 * The 4 KiB page of memory behind GGTT @address, found through the table as it is now and through
 * VT-d, with no TLB. NULL if the entry is invalid, VT-d refuses (which raises a DMAR fault) or the
 * page is not RAM. The pointer is good until the caller returns.
 */
const void *ggtt_page(struct gpu *gpu, u64 address);

/* Reads ahead, and throws the page away. Only VT-d can object to that. */
void ggtt_prefetch(struct gpu *gpu, u64 address);

/* ppgtt.c: walks of the per-process tables: two levels on Gen6/7, three or four on Gen8. */

struct walk {
	u64 page;	     /* the virtual address, in pages */
	bool timed;	     /* reading the PTE adds to the engine's time */
	const char *problem; /* why the walk failed, if it did so above the PTE */
};

/* Gen6/7: copies the directory that PP_DIR_BASE names from the GGTT into the engine. */
void ppgtt_load_directory(struct engine *engine);

/* The mapping (see entry.h) of walk->page, or 0. */
u64 ppgtt_walk(struct engine *engine, struct walk *walk);

/*
 * context.c: the registers that belong to a context, and their image in memory. The image is a list
 * of register loads, as on hardware, but holds only the state that the model has.
 */

/* Writes the image at GGTT @address and, as hardware would, to each further page up to @end. */
void context_save(struct engine *engine, u64 address, u64 end);

/* Loads the image at GGTT @address. One that was never saved changes nothing. */
void context_restore(struct engine *engine, u64 address);

/* streamer.c: fetches commands from the ring and from batches, and runs them. */

/* Runs the engine for one bounded slice. Returns when it next needs to run, or NEVER. */
u64 streamer_run(struct engine *engine);

/* reset.c: what the device forgets, and when. */

/* Claims GDRST, through which the driver resets one engine or the whole GT. */
void reset_init(struct gpu *gpu);

/* D3hot, with the power kept. */
void reset_for_runtime_suspend(struct gpu *gpu);

/* Loses every register and TLB, and if @ggtt_too the contents of the GGTT. */
void reset_for_power_loss(struct gpu *gpu, bool ggtt_too);

/* uncore.c: what surrounds the engines: forcewake and pcode. */

/* Hooks the registers. */
void uncore_init(struct gpu *gpu);

/* Whether @reg is powered down: the GT is idle in RC6, and nothing holds forcewake. */
bool uncore_register_asleep(const struct gpu *gpu, u32 reg);
