// SPDX-License-Identifier: MIT
/*
 * GPU reset, runtime suspend and loss of power. Only the last empties the TLBs: by i915's commit
 * 884020bf3d2a, they outlast a reset and D3.
 */
#include "sim/display/display.h"
#include "sim/model/gpu.h"
#include "sim/model/irq.h"
#include "sim/model/regs.h"

#define GRDOM_FULL BIT(0)

static const u32 engine_domains[MAX_ENGINES] = {
	[RCS] = BIT(1), [VCS] = BIT(2), [BCS] = BIT(3), [VECS] = BIT(4), [VCS1] = BIT(7),
};

/* The fences must survive: on resume, i915 restores them and then resets the GT. */
static void write_gdrst(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	for_each_engine(gpu, engine)
		if (value & (GRDOM_FULL | engine_domains[engine->id]))
			engine_reset(engine);
	if (value & GRDOM_FULL && gpu->host.assume.reset_loses_gam)
		registers_reset(gpu, DOMAIN_GAM, NULL);
}

void reset_init(struct gpu *gpu)
{
	mmio_claim(gpu, GDRST, NULL, write_gdrst, NULL);
}

void reset_for_runtime_suspend(struct gpu *gpu)
{
	if (gpu->host.assume.d3hot_loses_fences)
		registers_reset(gpu, DOMAIN_FENCES, NULL);
}

void reset_for_power_loss(struct gpu *gpu, bool ggtt_too)
{
	mmio_clear(gpu, 0, MMIO_BYTES - 4);
	registers_reset(gpu, DOMAIN_POWER, NULL);
	tlb_invalidate(&gpu->aperture.tlb, SPACE_GGTT);
	for_each_engine(gpu, engine) {
		engine_reset(engine);
		mmu_forget_all(&engine->mmu);
		engine->status_mapping = 0;
	}
	gpu->pm = (struct pm){ 0 };
	irq_reset(gpu);
	display_reset(gpu);

	firmware_set_up_memory(gpu);
	if (ggtt_too)
		firmware_set_up_ggtt(gpu);
}
