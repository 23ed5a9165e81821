/* SPDX-License-Identifier: MIT */
/* An engine: its state, and the registers through which the driver sees it. */
#pragma once

#include "sim/model/blitter.h"
#include "sim/model/execlists.h"
#include "sim/model/mmu.h"

/* What work costs in modelled time, apart from TLB misses. */
#define COMMAND_PS	  10000u
#define ACCESS_PS	  20000u /* a command's read or write of a dword, or a jump */
#define TIMESTAMP_TICK_PS 80000u
#define SNB_SLOW_TICK_PS  640000u /* of its blitter and video engine */

/* A batch, a second-level batch, and the workaround batch of a context restore. */
#define MAX_BATCH_DEPTH 3

/* As many as one command can load. */
#define MAX_CONTEXT_REGISTERS 128

struct gpu;

/* In the order of Gen7's fault and status page registers. */
enum engine_id {
	RCS,
	VCS,
	BCS,
	VECS,
	VCS1,
	MAX_ENGINES,
};

struct batch {
	u64 address; /* of the next command */
	u64 end;     /* if nonzero, the batch returns here without a command that says so */
	enum space space;
	bool privileged;
};

/* Recognises a batch that goes round in circles, so that the model can sleep instead. */
struct loop_detector {
	bool progress; /* memory or a register has changed since the last jump */
	u64 landmark;
	u64 jumps;
};

enum engine_wait {
	WAIT_NONE,
	WAIT_SEMAPHORE, /* look again whenever the model runs */
	WAIT_LOOP,	/* go round again at wake_ns */
};

struct engine {
	struct gpu *gpu;
	enum engine_id id;
	const char *name;
	u32 base;
	u32 *regs; /* the storage of the registers from base up */
	u64 address_mask;
	u64 clock_ps;
	u64 status_mapping; /* Gen6/7: what HWS_PGA led to at its first use; see entry.h */
	u32 context_registers[MAX_CONTEXT_REGISTERS];
	unsigned int context_register_count;

	struct batch batches[MAX_BATCH_DEPTH];
	unsigned int depth; /* 0 in the ring */
	u32 header;	    /* of the command last fetched */
	bool hung;	    /* until the next reset */
	bool arbitration;

	enum engine_wait wait;
	u64 wake_ns, backoff_ns;
	struct loop_detector loop;

	struct execlists execlists;
	struct blit blit;
	struct blit_area clip;
	struct mmu mmu;
};

/* The storage of one of the engine's registers, as an lvalue. */
#define ENGINE_REG(engine, offset) ((engine)->regs[(offset) / 4])

static inline u64 engine_reg64(const struct engine *engine, u32 offset)
{
	return (u64)ENGINE_REG(engine, offset + 4) << 32 | ENGINE_REG(engine, offset);
}

/* Sets up gpu->engines[@id] and claims its registers. False if out of memory. */
bool engine_init(struct gpu *gpu, enum engine_id id, const struct timing *timing);

/* Abandons all work, and loses the engine's registers and directory, but not its TLBs. */
void engine_reset(struct engine *engine);

/* Whether there are commands left to run, in the ring, a batch or a submitted context. */
bool engine_has_work(const struct engine *engine);

/* Stops the engine until it is reset, as a command that cannot be fetched or parsed does. */
void engine_hang(struct engine *engine, const char *why);

/* The GGTT address of the engine's status page. */
u32 engine_status_page(const struct engine *engine);

/* Writes the dword at @offset of that page. */
void engine_write_status(struct engine *engine, u32 offset, u32 value);

/* The TIMESTAMP counter: modelled time to the engine's own commands, the device's to all else. */
u64 engine_timestamp(struct engine *engine);
