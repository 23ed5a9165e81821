/* SPDX-License-Identifier: MIT */
/* The GPU commands that tests put in batches. Each takes its table from a struct gtt_place. */
#pragma once

#include "lib/batch.h"

#define MI_COMMAND(opcode) ((uint32_t)(opcode) << 23)
#define MI_OPCODE_MASK	   0xff800000u
#define DWORDS(count)	   ((count) - 2) /* a command's length field */

#define MI_NOOP			MI_COMMAND(0x00)
#define MI_NOOP_WRITE_ID	(1u << 22)
#define MI_USER_INTERRUPT	MI_COMMAND(0x02)
#define MI_ARB_CHECK		MI_COMMAND(0x05)
#define MI_BATCH_BUFFER_END	MI_COMMAND(0x0a)
#define MI_SET_CONTEXT		MI_COMMAND(0x18)
#define MI_SET_CONTEXT_GGTT	(1u << 8) /* in the address */
#define MI_STORE_DATA_IMM	MI_COMMAND(0x20)
#define MI_LOAD_REGISTER_IMM	MI_COMMAND(0x22)
#define MI_STORE_REGISTER_MEM	MI_COMMAND(0x24)
#define MI_LOAD_REGISTER_MEM	MI_COMMAND(0x29)
#define MI_USE_GGTT		(1u << 22)
#define MI_BATCH_BUFFER_START	MI_COMMAND(0x31)
#define MI_BATCH_PPGTT		(1u << 8)
#define MI_BATCH_NON_SECURE_HSW (1u << 13)

#define MI_FLUSH_DW		     MI_COMMAND(0x26)
#define MI_FLUSH_DW_INVALIDATE_VIDEO (1u << 7)
#define MI_FLUSH_DW_WRITE	     (1u << 14)
#define MI_FLUSH_DW_TIMESTAMP	     (3u << 14)
#define MI_FLUSH_DW_INVALIDATE_TLB   (1u << 18)
#define MI_FLUSH_DW_INDEX	     (1u << 21) /* the address is an offset in the status page */
#define MI_FLUSH_DW_USE_GGTT	     (1u << 2)	/* in the address */

#define PIPE_CONTROL			     0x7a000000u
#define PIPE_CONTROL_FLUSH_DEPTH	     (1u << 0)
#define PIPE_CONTROL_STALL_AT_SCOREBOARD     (1u << 1)
#define PIPE_CONTROL_INVALIDATE_STATE	     (1u << 2)
#define PIPE_CONTROL_INVALIDATE_CONSTANTS    (1u << 3)
#define PIPE_CONTROL_INVALIDATE_VERTICES     (1u << 4)
#define PIPE_CONTROL_FLUSH_DATA		     (1u << 5)
#define PIPE_CONTROL_INVALIDATE_TEXTURES     (1u << 10)
#define PIPE_CONTROL_INVALIDATE_INSTRUCTIONS (1u << 11)
#define PIPE_CONTROL_FLUSH_RENDER_TARGET     (1u << 12)
#define PIPE_CONTROL_WRITE		     (1u << 14)
#define PIPE_CONTROL_TIMESTAMP		     (3u << 14)
#define PIPE_CONTROL_CLEAR_MEDIA_STATE	     (1u << 16)
#define PIPE_CONTROL_INVALIDATE_TLB	     (1u << 18)
#define PIPE_CONTROL_CS_STALL		     (1u << 20)
#define PIPE_CONTROL_INDEX		     (1u << 21)
#define PIPE_CONTROL_USE_GGTT		     (1u << 24)
#define PIPE_CONTROL_USE_GGTT_GEN6	     (1u << 2) /* in the address */

#define XY_COLOR_BLT	0x54000000u
#define XY_SRC_COPY_BLT 0x54c00000u

/* Why no command is known to store safely on @engine, or NULL. */
const char *gtt_store_problem(const struct gtt_device *dev, const struct gtt_engine *engine);

/* Guard for a loop over engines: whether one can store, or else gtt_not_checked(). */
bool gtt_can_store(const struct gtt_device *dev, const struct gtt_engine *engine);

/* Store a dword at a multiple of 8, by whichever command is safe on the batch's engine; or skip. */
void gtt_emit_store(struct gtt_batch *batch, struct gtt_place to, uint32_t value);

/* Run a batch that is just such a store. */
void gtt_exec_store(struct gtt_device *dev, const struct gtt_engine *engine, struct gtt_place to,
		    uint32_t value);

/* MI_STORE_DATA_IMM, which hangs some Sandy Bridge engines: ask first. */
bool gtt_can_store_data(const struct gtt_device *dev, const struct gtt_engine *engine);
void gtt_emit_store_data(struct gtt_batch *batch, struct gtt_place to, uint32_t value);

/* Render engine: a stalling PIPE_CONTROL with a qword post-sync write, which @flags choose. */
void gtt_emit_pipe_control(struct gtt_batch *batch, uint32_t flags, struct gtt_place to,
			   uint32_t value);

/* Other engines: MI_FLUSH_DW with a qword post-sync write, which @flags choose. */
void gtt_emit_flush(struct gtt_batch *batch, uint32_t flags, struct gtt_place to, uint32_t value);

void gtt_emit_load_register_imm(struct gtt_batch *batch, uint32_t reg, uint32_t value);
void gtt_emit_store_register(struct gtt_batch *batch, uint32_t reg, struct gtt_place to);

/* Not on Sandy Bridge. */
void gtt_emit_load_register(struct gtt_batch *batch, uint32_t reg, struct gtt_place from);

/* Chain to another batch. Only a privileged batch can chain to the GGTT. */
void gtt_emit_jump(struct gtt_batch *batch, struct gtt_place to);

/* Blitter: fill or copy whole pages, at most 32767 of them. */
void gtt_emit_fill(struct gtt_batch *batch, struct gtt_place to, uint64_t bytes, uint32_t value);
void gtt_emit_copy(struct gtt_batch *batch, struct gtt_place to, struct gtt_place from,
		   uint64_t bytes);
