// SPDX-License-Identifier: MIT
/* The registers of an engine. */
#include <string.h>

#include "sim/model/entry.h"
#include "sim/model/gpu.h"
#include "sim/model/irq.h"
#include "sim/model/regs.h"

#define TLB_INVALIDATE_REQUEST BIT(0)

static const struct {
	const char *name;
	u32 base;
	u32 gen8_tlb_control;
} layouts[MAX_ENGINES] = {
	[RCS] = { "rcs", 0x2000, 0x4260 },    [VCS] = { "vcs", 0x12000, 0x4264 },
	[BCS] = { "bcs", 0x22000, 0x426c },   [VECS] = { "vecs", 0x1a000, 0x4270 },
	[VCS1] = { "vcs1", 0x1c000, 0x4268 },
};

static u32 status_page_register(const struct engine *engine)
{
	switch (engine->gpu->platform->gen) {
	case 6:
		return engine->base + GEN6_HWS_PGA;
	case 7:
		return GEN7_HWS_PGA + GAM_STRIDE * engine->id;
	default:
		return engine->base + RING_HWS_PGA;
	}
}

u32 engine_status_page(const struct engine *engine)
{
	return REG(engine->gpu, status_page_register(engine)) & GENMASK(31, PAGE_SHIFT);
}

/*
 * By i915's commit 884020bf3d2a, a Gen6/7 engine goes on writing to the page that it first found
 * there, through any flush or reset, until INSTPM invalidates its TLB.
 */
void engine_write_status(struct engine *engine, u32 offset, u32 value)
{
	struct gpu *gpu = engine->gpu;
	volatile u32 *page;

	if (gpu->platform->gen < 8 && !engine->status_mapping)
		engine->status_mapping = ggtt_walk(gpu, engine_status_page(engine) >> PAGE_SHIFT);
	if (!engine->status_mapping) {
		mmu_write(engine, SPACE_GGTT, (u64)engine_status_page(engine) + offset, value);
		return;
	}
	engine->clock_ps += ACCESS_PS;
	page = dma_page(gpu, MAPPING_ADDRESS(engine->status_mapping), true);
	if (page)
		page[PAGE_OFFSET(offset) / 4] = value;
}

bool engine_has_work(const struct engine *engine)
{
	if (execlists_enabled(engine))
		return execlists_busy(&engine->execlists);
	if (!(ENGINE_REG(engine, RING_CTL) & RING_VALID))
		return false;
	return engine->depth || engine->blit.rows_left ||
	       (ENGINE_REG(engine, RING_HEAD) & HEAD_ADDR) !=
		       (ENGINE_REG(engine, RING_TAIL) & TAIL_ADDR);
}

static u64 active_head(const struct engine *engine)
{
	return engine->depth ? engine->batches[engine->depth - 1].address :
			       ENGINE_REG(engine, RING_HEAD);
}

void engine_hang(struct engine *engine, const char *why)
{
	gpu_trace(engine->gpu, "%s: hangs in %s at %#" PRIx64 ", last command %#010x: %s",
		  engine->name, engine->depth ? "a batch" : "the ring", active_head(engine),
		  engine->header, why);
	engine->hung = true;
	if (engine->gpu->platform->gen < 8)
		return;

	ENGINE_REG(engine, RING_ESR) |= ERROR_INSTRUCTION;
	if (!(ENGINE_REG(engine, RING_EMR) & ERROR_INSTRUCTION)) {
		ENGINE_REG(engine, RING_EIR) |= ERROR_INSTRUCTION;
		irq_raise_engine(engine, IRQ_ERROR);
	}
}

u64 engine_timestamp(struct engine *engine)
{
	struct gpu *gpu = engine->gpu;
	bool slow = gpu->platform->family == SANDYBRIDGE && engine->id != RCS;
	u64 tick_ps = slow ? SNB_SLOW_TICK_PS : TIMESTAMP_TICK_PS;

	if (!gpu->running)
		return gpu->clock_ps / tick_ps;

	latency_new_interval(&gpu->latency);
	gpu->running->loop.progress = true;
	return gpu->running->clock_ps / tick_ps;
}

/* The registers that show where the engine is. */
static u32 read_status(struct gpu *gpu, void *unit, u32 reg)
{
	struct engine *engine = unit;
	const struct batch *batch = &engine->batches[0];

	switch (reg - engine->base) {
	case RING_ACTHD:
		return active_head(engine);
	case RING_ACTHD_UDW:
		return active_head(engine) >> 32;
	case RING_IPEHR:
		return engine->header;
	case RING_BBADDR:
		return batch->address | (engine->depth ? BBADDR_VALID : 0);
	case RING_BBADDR_UDW:
		return batch->address >> 32;
	case RING_BBSTATE:
		return batch->space == SPACE_PPGTT ? BBSTATE_PPGTT : 0;
	case RING_TIMESTAMP:
		return engine_timestamp(engine);
	default:
		return engine_timestamp(engine) >> 32;
	}
}

static u32 read_mi_mode(struct gpu *gpu, void *unit, u32 reg)
{
	bool idle = REG(gpu, reg) & STOP_RING || !engine_has_work(unit);

	return (REG(gpu, reg) & ~MODE_IDLE) | (idle ? MODE_IDLE : 0);
}

/* The invalidate bit acts only as part of a sync flush, and both clear when that is done. */
static void write_instpm(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	struct engine *engine = unit;

	mmio_write_masked(gpu, unit, reg, value);
	if (!(REG(gpu, reg) & INSTPM_SYNC_FLUSH))
		return;
	if (REG(gpu, reg) & INSTPM_TLB_INVALIDATE) {
		mmu_invalidate(engine);
		engine->status_mapping = 0;
	}
	REG(gpu, reg) &= ~(INSTPM_SYNC_FLUSH | INSTPM_TLB_INVALIDATE);
}

static u32 read_directory_base(struct gpu *gpu, void *unit, u32 reg)
{
	struct engine *engine = unit;

	return ENGINE_REG(engine, RING_PP_DIR_BASE);
}

static void write_directory_base(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	REG(gpu, reg) = value;
	ppgtt_load_directory(unit);
}

static u32 read_reset_control(struct gpu *gpu, void *unit, u32 reg)
{
	return REG(gpu, reg) & RESET_CTL_REQUEST ? RESET_CTL_REQUEST | RESET_CTL_READY : 0;
}

static void write_tlb_control(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	if (value & TLB_INVALIDATE_REQUEST)
		mmu_invalidate(unit);
}

static void hook(struct engine *engine, u32 offset, mmio_read_fn *read, mmio_write_fn *write)
{
	mmio_claim(engine->gpu, engine->base + offset, read, write, engine);
}

static void hook_registers(struct engine *engine)
{
	static const u32 status[] = { RING_IPEHR,  RING_ACTHD,	   RING_BBSTATE,
				      RING_BBADDR, RING_TIMESTAMP, RING_TIMESTAMP_UDW };
	struct gpu *gpu = engine->gpu;

	for (size_t i = 0; i < ARRAY_SIZE(status); i++)
		hook(engine, status[i], read_status, NULL);
	hook(engine, RING_MI_MODE, read_mi_mode, NULL);
	hook(engine, RING_INSTPM, NULL, write_instpm);

	if (gpu->platform->gen == 6 && engine->id == RCS)
		hook(engine, RING_PP_DIR_BASE_READ, read_directory_base, NULL);
	if (gpu->platform->gen < 8) {
		hook(engine, RING_PP_DIR_BASE, NULL, write_directory_base);
		return;
	}
	hook(engine, RING_ACTHD_UDW, read_status, NULL);
	hook(engine, RING_BBADDR_UDW, read_status, NULL);
	hook(engine, RING_RESET_CTL, read_reset_control, NULL);
	mmio_claim(gpu, layouts[engine->id].gen8_tlb_control, NULL, write_tlb_control, engine);
	execlists_init(engine);
}

bool engine_init(struct gpu *gpu, enum engine_id id, const struct timing *timing)
{
	struct engine *engine = &gpu->engines[id];

	engine->gpu = gpu;
	engine->id = id;
	engine->name = layouts[id].name;
	engine->base = layouts[id].base;
	engine->regs = &REG(gpu, engine->base);
	engine->address_mask = GENMASK_ULL(gpu->platform->gen >= 8 ? 47 : 31, 0);
	hook_registers(engine);
	return mmu_init(engine, timing);
}

void engine_reset(struct engine *engine)
{
	struct gpu *gpu = engine->gpu;

	mmio_clear(gpu, engine->base, engine->base + RING_LAST_REG);
	registers_reset(gpu, DOMAIN_ENGINE, engine);

	engine->depth = 0;
	engine->header = 0;
	engine->hung = false;
	engine->arbitration = true;
	engine->wait = WAIT_NONE;
	engine->blit.rows_left = 0;
	engine->clip = (struct blit_area){ 0 };
	memset(engine->batches, 0, sizeof(engine->batches));
	memset(engine->mmu.pdes, 0, sizeof(engine->mmu.pdes));
	memset(&engine->execlists, 0, sizeof(engine->execlists));
}
