/* SPDX-License-Identifier: MIT */
/*
 * Interrupts. The master enable (DEIER bit 31, VLV_MASTER_IER, GEN8_MASTER_IRQ) and the GT and PM
 * banks are here; the display reports its own banks through display_irq_pending().
 */
#pragma once

#include "sim/model/util.h"

struct engine;
struct gpu;

/* The offsets of one set of mask, identity and enable registers. */
struct irq_bank {
	u32 imr, iir, ier;
};

/* The usual layout: ISR, IMR, IIR and IER in a row. */
#define IRQ_BANK(isr) ((struct irq_bank){ .imr = (isr) + 4, .iir = (isr) + 8, .ier = (isr) + 12 })

/* Claims the bank's registers. A one written to its IIR clears that bit. */
void irq_bank_init(struct gpu *gpu, struct irq_bank bank);

/* Masks, disables and clears everything, as at power-on. */
void irq_bank_reset(struct gpu *gpu, struct irq_bank bank);

/* Latches in IIR those of @bits that IMR lets through. */
void irq_bank_raise(struct gpu *gpu, struct irq_bank bank, u32 bits);

/* The bits that are both latched and enabled. */
u32 irq_bank_pending(const struct gpu *gpu, struct irq_bank bank);

/* What an engine can report. */
enum irq_event {
	IRQ_USER = 0,
	IRQ_ERROR = 3,
	IRQ_NOTIFY = 4,
	IRQ_CONTEXT_SWITCH = 8,
};

/* Raises @event in the engine's bank, unless the engine's own IMR masks it. */
void irq_raise_engine(struct engine *engine, enum irq_event event);

/* Raises events of power management, which are the same bits on every platform. */
void irq_raise_pm(struct gpu *gpu, u32 bits);

/* Claims the master, GT and PM registers. */
void irq_init(struct gpu *gpu);

/* Puts them in their power-on state. */
void irq_reset(struct gpu *gpu);

/* Sends an MSI if the interrupt line has risen. Runs after each access and each time slice. */
void irq_update(struct gpu *gpu);
