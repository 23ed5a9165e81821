// SPDX-License-Identifier: MIT
/* The register file and its hooks. */
#include <assert.h>
#include <string.h>

#include "sim/model/gpu.h"

void mmio_claim(struct gpu *gpu, u32 first, u32 last, mmio_read_fn *read, mmio_write_fn *write,
		void *unit)
{
	struct mmio *mmio = &gpu->mmio;
	unsigned int claim = ++mmio->claim_count; /* claim 0 is plain storage */

	assert(claim < MMIO_MAX_CLAIMS && first <= last && last < MMIO_BYTES);
	mmio->claims[claim] = (struct mmio_claim){ read, write, unit };
	for (u32 i = first / 4; i <= last / 4; i++)
		mmio->claim_of[i] = claim;
}

static const struct mmio_claim *claim_of(const struct gpu *gpu, u32 reg)
{
	return &gpu->mmio.claims[gpu->mmio.claim_of[reg / 4]];
}

u32 mmio_read(struct gpu *gpu, u32 reg)
{
	const struct mmio_claim *claim;

	if (reg >= MMIO_BYTES)
		return 0;
	claim = claim_of(gpu, reg);
	return claim->read ? claim->read(gpu, claim->unit, reg & ~3u) : REG(gpu, reg);
}

void mmio_write(struct gpu *gpu, u32 reg, u32 value)
{
	const struct mmio_claim *claim;

	if (reg >= MMIO_BYTES)
		return;
	claim = claim_of(gpu, reg);
	if (claim->write)
		claim->write(gpu, claim->unit, reg & ~3u, value);
	else
		REG(gpu, reg) = value;
}

void mmio_clear(struct gpu *gpu, u32 first, u32 last)
{
	memset(&REG(gpu, first), 0, last - first + 4);
}

void mmio_write_masked(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	u32 mask = value >> 16;

	REG(gpu, reg) = (REG(gpu, reg) & ~mask) | (value & mask);
}

void mmio_write_one_to_clear(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	REG(gpu, reg) &= ~value;
}

void mmio_write_ignored(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
}
