/* SPDX-License-Identifier: MIT */
/* Commands: how they are decoded, and what their handlers share. */
#pragma once

#include "sim/model/engine.h"

/* The longest command that has a handler. Others are skipped, and only their header is fetched. */
#define MAX_COMMAND_DWORDS 257

/* In most MI commands that have an address: it is one of the GGTT. */
#define MI_USE_GGTT BIT(22)

/* In a dword that names a register. */
#define REGISTER_OFFSET GENMASK(22, 2)

struct command {
	const char *name;
	u32 length;	 /* in dwords */
	bool privileged; /* it comes from the ring, or from a privileged batch */
	u32 dw[MAX_COMMAND_DWORDS];
};

typedef void command_fn(struct engine *engine, const struct command *command);
typedef bool command_ready_fn(struct engine *engine, const struct command *command);

struct command_type {
	const char *name;
	command_fn *run;	 /* NULL: it changes nothing that the model has */
	u8 min_length[2];	 /* on Gen6/7 and on Gen8 */
	u8 engines;		 /* a mask of enum engine_id */
	u8 families;		 /* a mask of enum family */
	command_ready_fn *ready; /* optional: while it says no, the engine waits */
};

/*
 * Fills in the name and the length of @command from its header, and returns its type. A command
 * that the model does not know is reported and does nothing. NULL if the engine hangs on it.
 */
const struct command_type *command_decode(struct engine *engine, struct command *command);

/* The dwords that an address takes: one on Gen6/7, two on Gen8. */
static inline u32 command_address_dwords(const struct engine *engine)
{
	return engine->address_mask >> 32 ? 2 : 1;
}

/* The address that starts at dword @index. */
static inline u64 command_address(const struct engine *engine, const struct command *command,
				  u32 index)
{
	u64 high = command_address_dwords(engine) == 2 ? command->dw[index + 1] : 0;

	return (high << 32 | command->dw[index]) & engine->address_mask;
}

/* Whether a command that needs privilege may run. If not, @what it tried is traced. */
bool command_check_privilege(struct engine *engine, const struct command *command,
			     const char *what);

/* Sets *@space by the command's own bit, @global. False if it may not use it. */
bool command_select_space(struct engine *engine, const struct command *command, bool global,
			  enum space *space);

/* Writes a register, if the command may. */
void command_write_register(struct engine *engine, const struct command *command, u32 reg,
			    u32 value);

/* flow.c */
command_fn mi_noop, mi_user_interrupt, mi_arb_check, mi_arb_on_off, mi_batch_buffer_start,
	mi_batch_buffer_end, mi_conditional_batch_buffer_end, mi_set_context;
command_ready_fn mi_semaphore_ready;

/* transfer.c */
command_fn mi_store_data_imm, mi_store_data_index, mi_load_register_imm, mi_load_register_mem,
	mi_load_register_reg, mi_store_register_mem, mi_copy_mem_mem, mi_atomic;

/* flush.c */
command_fn mi_flush_dw, pipe_control;

/* alu.c */
command_fn mi_math, mi_predicate;

/* blitter.c */
command_fn color_blt, src_copy_blt, xy_setup_clip_blt, xy_color_blt, xy_src_copy_blt;
