// SPDX-License-Identifier: MIT
/* The table of commands, and the checks of privilege. */
#include "sim/model/command.h"
#include "sim/model/gpu.h"
#include "sim/model/regs.h"

#define CLIENT_MI	0
#define CLIENT_BLITTER	2
#define CLIENT_PIPELINE 3

#define MI_FIRST_LONG_OPCODE 0x10
#define MI_LOAD_REGISTER_IMM 0x22
#define MI_MATH		     0x1a
#define PIPE_CONTROL	     0x7a00
#define SUBTYPE_SINGLE_DWORD 1
#define SUBTYPE_MEDIA	     2

#define ANY	    0xff
#define NOT_RCS	    (u8) ~BIT(RCS)
#define GEN8	    (BIT(BROADWELL) | BIT(CHERRYVIEW))
#define BEFORE_GEN8 (u8) ~GEN8
#define FROM_GEN7   (u8) ~BIT(SANDYBRIDGE)
#define FROM_HSW    (BIT(HASWELL) | GEN8)

static const struct command_type mi_commands[64] = {
	[0x00] = { "MI_NOOP", mi_noop, { 1, 1 }, ANY, ANY },
	[0x02] = { "MI_USER_INTERRUPT", mi_user_interrupt, { 1, 1 }, ANY, ANY },
	[0x04] = { "MI_FLUSH", NULL, { 1, 1 }, BIT(RCS), ANY },
	[0x05] = { "MI_ARB_CHECK", mi_arb_check, { 1, 1 }, ANY, ANY },
	[0x08] = { "MI_ARB_ON_OFF", mi_arb_on_off, { 1, 1 }, ANY, ANY },
	[0x0a] = { "MI_BATCH_BUFFER_END", mi_batch_buffer_end, { 1, 1 }, ANY, ANY },
	[0x0b] = { "MI_SUSPEND_FLUSH", NULL, { 1, 1 }, ANY, ANY },
	[0x0c] = { "MI_PREDICATE", mi_predicate, { 1, 1 }, BIT(RCS), FROM_GEN7 },
	[0x18] = { "MI_SET_CONTEXT", mi_set_context, { 2, 2 }, BIT(RCS), BEFORE_GEN8 },
	[0x1a] = { "MI_MATH", mi_math, { 2, 2 }, ANY, FROM_HSW },
	[0x1c] = { "MI_SEMAPHORE_WAIT", NULL, { 4, 4 }, ANY, GEN8, mi_semaphore_ready },
	[0x20] = { "MI_STORE_DATA_IMM", mi_store_data_imm, { 4, 4 }, ANY, ANY },
	[0x21] = { "MI_STORE_DATA_INDEX", mi_store_data_index, { 3, 3 }, ANY, ANY },
	[0x22] = { "MI_LOAD_REGISTER_IMM", mi_load_register_imm, { 3, 3 }, ANY, ANY },
	[0x24] = { "MI_STORE_REGISTER_MEM", mi_store_register_mem, { 3, 4 }, ANY, ANY },
	[0x26] = { "MI_FLUSH_DW", mi_flush_dw, { 3, 4 }, NOT_RCS, ANY },
	[0x27] = { "MI_CLFLUSH", NULL, { 3, 3 }, BIT(RCS), ANY },
	[0x29] = { "MI_LOAD_REGISTER_MEM", mi_load_register_mem, { 3, 4 }, ANY, FROM_GEN7 },
	[0x2a] = { "MI_LOAD_REGISTER_REG", mi_load_register_reg, { 3, 3 }, ANY, FROM_HSW },
	[0x2e] = { "MI_COPY_MEM_MEM", mi_copy_mem_mem, { 5, 5 }, ANY, GEN8 },
	[0x2f] = { "MI_ATOMIC", mi_atomic, { 3, 3 }, ANY, GEN8 },
	[0x31] = { "MI_BATCH_BUFFER_START", mi_batch_buffer_start, { 2, 3 }, ANY, ANY },
	[0x36] = { "MI_CONDITIONAL_BATCH_BUFFER_END",
		   mi_conditional_batch_buffer_end,
		   { 3, 4 },
		   ANY,
		   ANY },
};

static const struct command_type blitter_commands[128] = {
	[0x03] = { "XY_SETUP_CLIP_BLT", xy_setup_clip_blt, { 3, 3 }, BIT(BCS), ANY },
	[0x40] = { "COLOR_BLT", color_blt, { 5, 6 }, BIT(BCS), ANY },
	[0x43] = { "SRC_COPY_BLT", src_copy_blt, { 6, 8 }, BIT(BCS), ANY },
	[0x50] = { "XY_COLOR_BLT", xy_color_blt, { 6, 7 }, BIT(BCS), ANY },
	[0x53] = { "XY_SRC_COPY_BLT", xy_src_copy_blt, { 8, 10 }, BIT(BCS), ANY },
};

static const struct command_type pipe_control_command = {
	"PIPE_CONTROL", pipe_control, { 4, 5 }, BIT(RCS), ANY,
};

/* The driver's own batches hold 3D and media state, and the model has no pipeline to give it to. */
static const struct command_type pipeline_command = {
	"a 3D or media command", NULL, { 1, 1 }, BIT(RCS), ANY,
};

static const struct command_type skipped_command;

static u32 mi_length(u32 header)
{
	u32 opcode = FIELD(header, 28, 23);

	if (opcode < MI_FIRST_LONG_OPCODE)
		return 1;
	if (opcode == MI_LOAD_REGISTER_IMM || opcode == MI_MATH)
		return FIELD(header, 7, 0) + 2;
	return FIELD(header, 5, 0) + 2;
}

static u32 pipeline_length(const struct engine *engine, u32 header)
{
	switch (FIELD(header, 28, 27)) {
	case SUBTYPE_SINGLE_DWORD:
		return 1;
	case SUBTYPE_MEDIA:
		/* The walkers keep flags above an 8-bit length. */
		if (engine->id == RCS && FIELD(header, 26, 24) == 1 && FIELD(header, 23, 16) >= 4)
			return FIELD(header, 7, 0) + 2;
		return FIELD(header, 15, 0) + 2;
	default:
		return FIELD(header, 7, 0) + 2;
	}
}

static const struct command_type *skip(struct engine *engine, const struct command *command,
				       const char *why)
{
	gpu_log(engine->gpu, "%s: skipped %s (%#010x): %s", engine->name,
		command->name ? command->name : "a command", command->dw[0], why);
	return &skipped_command;
}

const struct command_type *command_decode(struct engine *engine, struct command *command)
{
	const struct platform *platform = engine->gpu->platform;
	const struct command_type *type;
	u32 header = command->dw[0];

	switch (FIELD(header, 31, 29)) {
	case CLIENT_MI:
		type = &mi_commands[FIELD(header, 28, 23)];
		command->length = mi_length(header);
		break;
	case CLIENT_BLITTER:
		type = &blitter_commands[FIELD(header, 28, 22)];
		command->length = FIELD(header, 7, 0) + 2;
		break;
	case CLIENT_PIPELINE:
		type = header >> 16 == PIPE_CONTROL ? &pipe_control_command : &pipeline_command;
		command->length = pipeline_length(engine, header);
		break;
	default:
		gpu_log(engine->gpu, "%s: %#010x is no command", engine->name, header);
		engine_hang(engine, "it cannot be parsed");
		return NULL;
	}

	command->name = type->name;
	if (!type->name)
		return skip(engine, command, "the model does not know it");
	if (!(type->families & BIT(platform->family)))
		return skip(engine, command, "this platform does not have it");
	if (!(type->engines & BIT(engine->id)))
		return skip(engine, command, "this engine does not run it");
	if (command->length < type->min_length[platform->gen >= 8])
		return skip(engine, command, "it is too short");
	return type;
}

bool command_check_privilege(struct engine *engine, const struct command *command, const char *what)
{
	const struct platform *platform = engine->gpu->platform;

	if (command->privileged || platform->checker == CHECKER_NONE)
		return true;
	/* SNB PRM 1.3, 1.2.7: with the PPGTT enabled, render runs every command as it is. */
	if (platform->gen == 6 && engine->id == RCS && mmu_ppgtt_enabled(engine))
		return true;
	gpu_trace(engine->gpu, "%s: dropped %s: an unprivileged batch may not %s", engine->name,
		  command->name, what);
	return false;
}

bool command_select_space(struct engine *engine, const struct command *command, bool global,
			  enum space *space)
{
	*space = global ? SPACE_GGTT : SPACE_PPGTT;
	if (!global && !mmu_ppgtt_enabled(engine)) {
		gpu_log(engine->gpu,
			"%s: dropped %s: it must choose the GGTT while there is no PPGTT",
			engine->name, command->name);
		return false;
	}
	return !global || engine->gpu->platform->checker != CHECKER_FULL ||
	       command_check_privilege(engine, command, "use the GGTT");
}

/* A batch reaches only the registers of its own engine. */
static bool user_may_write(const struct engine *engine, u32 reg)
{
	if (!(mmio_traits(engine->gpu, reg) & USER_WRITABLE))
		return false;
	return engine->id == RCS ? reg < engine->gpu->engines[VCS].base :
				   reg - engine->base <= RING_LAST_REG;
}

void command_write_register(struct engine *engine, const struct command *command, u32 reg,
			    u32 value)
{
	struct gpu *gpu = engine->gpu;
	u32 before;

	reg &= REGISTER_OFFSET;
	if (!command->privileged && !user_may_write(engine, reg) &&
	    !command_check_privilege(engine, command, "write that register"))
		return;

	before = mmio_stored(gpu, reg);
	mmio_write(gpu, reg, value);
	engine->loop.progress |= mmio_stored(gpu, reg) != before;
}
