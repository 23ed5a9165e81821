// SPDX-License-Identifier: MIT
/* The GT's interrupt banks, the master enable, and the MSI. */
#include "sim/display/display.h"
#include "sim/model/gpu.h"
#include "sim/model/irq.h"
#include "sim/model/regs.h"

#define GEN6_MASTER    0x4400c /* DEIER, or VLV_MASTER_IER */
#define GEN6_GT_ISR    0x44010
#define GEN6_PM_ISR    0x44020
#define GEN8_MASTER    0x44200
#define GEN8_GT_ISR(n) (0x44300 + 0x10 * (n))
#define GEN8_GT_BANKS  4
#define MASTER_ENABLE  BIT(31)

/* Where an engine's events appear. */
struct route {
	u32 isr;
	unsigned int shift;
};

static const struct route gen6_routes[MAX_ENGINES] = {
	[RCS] = { GEN6_GT_ISR, 0 },
	[VCS] = { GEN6_GT_ISR, 12 },
	[BCS] = { GEN6_GT_ISR, 22 },
	[VECS] = { GEN6_PM_ISR, 10 },
};

static const struct route gen8_routes[MAX_ENGINES] = {
	[RCS] = { GEN8_GT_ISR(0), 0 },	 [BCS] = { GEN8_GT_ISR(0), 16 },
	[VCS] = { GEN8_GT_ISR(1), 0 },	 [VECS] = { GEN8_GT_ISR(3), 0 },
	[VCS1] = { GEN8_GT_ISR(1), 16 },
};

void irq_bank_init(struct gpu *gpu, struct irq_bank bank)
{
	mmio_claim(gpu, bank.iir, NULL, mmio_write_one_to_clear, NULL);
	mmio_claim_storage(gpu, 0, bank.imr, bank.ier);
}

void irq_bank_reset(struct gpu *gpu, struct irq_bank bank)
{
	REG(gpu, bank.imr) = ~0u;
	REG(gpu, bank.iir) = 0;
	REG(gpu, bank.ier) = 0;
}

void irq_bank_raise(struct gpu *gpu, struct irq_bank bank, u32 bits)
{
	REG(gpu, bank.iir) |= bits & ~REG(gpu, bank.imr);
}

u32 irq_bank_pending(const struct gpu *gpu, struct irq_bank bank)
{
	return REG(gpu, bank.iir) & REG(gpu, bank.ier);
}

void irq_raise_engine(struct engine *engine, enum irq_event event)
{
	struct gpu *gpu = engine->gpu;
	struct route route = (gpu->platform->gen >= 8 ? gen8_routes : gen6_routes)[engine->id];

	irq_bank_raise(gpu, IRQ_BANK(route.isr),
		       BIT(event + route.shift) & ~ENGINE_REG(engine, RING_IMR));
}

void irq_raise_pm(struct gpu *gpu, u32 bits)
{
	irq_bank_raise(gpu, IRQ_BANK(gpu->platform->gen >= 8 ? GEN8_GT_ISR(2) : GEN6_PM_ISR), bits);
}

/* Nonzero if the GT wants service. On Gen8 these are the low bits of the master register. */
static u32 gt_pending(const struct gpu *gpu)
{
	u32 summary = 0;

	if (gpu->platform->gen < 8)
		return irq_bank_pending(gpu, IRQ_BANK(GEN6_GT_ISR)) |
		       irq_bank_pending(gpu, IRQ_BANK(GEN6_PM_ISR));

	for (unsigned int n = 0; n < GEN8_GT_BANKS; n++) {
		u32 pending = irq_bank_pending(gpu, IRQ_BANK(GEN8_GT_ISR(n)));

		if (FIELD(pending, 15, 0))
			summary |= BIT(2 * n);
		if (FIELD(pending, 31, 16))
			summary |= BIT(2 * n + 1);
	}
	return summary;
}

static u32 read_gen8_master(struct gpu *gpu, void *unit, u32 reg)
{
	return (REG(gpu, reg) & MASTER_ENABLE) | gt_pending(gpu) |
	       (gpu->platform->atom ? 0 : display_irq_pending(gpu));
}

static void for_each_bank(struct gpu *gpu, void (*apply)(struct gpu *, struct irq_bank))
{
	if (gpu->platform->gen < 8) {
		apply(gpu, IRQ_BANK(GEN6_GT_ISR));
		apply(gpu, IRQ_BANK(GEN6_PM_ISR));
		return;
	}
	for (unsigned int n = 0; n < GEN8_GT_BANKS; n++)
		apply(gpu, IRQ_BANK(GEN8_GT_ISR(n)));
}

void irq_init(struct gpu *gpu)
{
	for_each_bank(gpu, irq_bank_init);
	if (gpu->platform->gen >= 8)
		mmio_claim(gpu, GEN8_MASTER, read_gen8_master, NULL, NULL);
	else
		mmio_claim_storage(gpu, 0, GEN6_MASTER);
}

void irq_reset(struct gpu *gpu)
{
	for_each_bank(gpu, irq_bank_reset);
	gpu->irq_line = false;
}

void irq_update(struct gpu *gpu)
{
	bool master = REG(gpu, gpu->platform->gen >= 8 ? GEN8_MASTER : GEN6_MASTER) & MASTER_ENABLE;
	/* The Atoms' display does not pass through the master enable. */
	bool line = (master && gt_pending(gpu)) ||
		    ((master || gpu->platform->atom) && display_irq_pending(gpu));

	if (line && !gpu->irq_line)
		pci_send_msi(gpu);
	gpu->irq_line = line;
}
