// SPDX-License-Identifier: MIT
/* Forcewake and pcode. Every request is granted at once. */
#include "sim/model/gpu.h"
#include "sim/model/regs.h"

#define GEN6_CXT_SIZE	    0x21a0
#define GEN7_CXT_SIZE	    0x21a8
#define GAM_FIRST	    0x4000
#define GAM_LAST	    0x4ffc
#define GTFIFOCTL	    0x120008
#define GTFIFO_FREE_ENTRIES GENMASK(6, 0)
#define FORCEWAKE_MT_ACK    0x130040
#define FORCEWAKE_ACK_HSW   0x130044
#define FORCEWAKE_ACK	    0x130090
#define PCODE_MAILBOX	    0x138124
#define PCODE_READY	    BIT(31)

#define VLV_ALLOW_WAKE		 BIT(0)
#define VLV_GTLC_PW_STATUS	 0x130094
#define VLV_RENDER_AWAKE	 BIT(7)
#define VLV_MEDIA_AWAKE		 BIT(5)
#define VLV_GTLC_SURVIVABILITY	 0x130098
#define VLV_CLOCK_RUNNING	 BIT(3)
#define VLV_CLOCK_FORCE_ON	 BIT(2)
#define VLV_FORCEWAKE_RENDER_ACK 0x1300b4
#define VLV_FORCEWAKE_MEDIA_ACK	 0x1300bc

#define PCODE_READ_RC6VIDS	   0x05
#define PCODE_WRITE_MIN_FREQ_TABLE 0x08
#define PCODE_READ_MIN_FREQ_TABLE  0x09
#define PCODE_READ_OC_PARAMS	   0x0c
#define PCODE_DUTY_CYCLE_CONTROL   0x1a
#define RC6VIDS_450_MV		   41

static u32 read_forcewake_ack(struct gpu *gpu, void *unit, u32 reg)
{
	switch (reg) {
	case FORCEWAKE_ACK:
		return REG(gpu, FORCEWAKE) & FORCEWAKE_KERNEL;
	case VLV_FORCEWAKE_RENDER_ACK:
		return REG(gpu, VLV_FORCEWAKE_RENDER);
	case VLV_FORCEWAKE_MEDIA_ACK:
		return REG(gpu, VLV_FORCEWAKE_MEDIA);
	default:
		return REG(gpu, FORCEWAKE_MT);
	}
}

static void claim_ack(struct gpu *gpu, u32 ack)
{
	mmio_claim(gpu, ack, read_forcewake_ack, NULL, NULL);
}

/* Of the registers that need forcewake, those that bear on translation. */
bool uncore_register_asleep(const struct gpu *gpu, u32 reg)
{
	bool gated = !gpu->platform->atom && reg >= GAM_FIRST && reg <= GAM_LAST;

	for_each_engine(gpu, engine)
		gated |= reg - engine->base <= RING_LAST_REG;
	return gated && pm_in_rc6(gpu);
}

static u32 read_vlv_wells(struct gpu *gpu, void *unit, u32 reg)
{
	return (REG(gpu, VLV_GTLC_WAKE_CTRL) & VLV_ALLOW_WAKE) |
	       (REG(gpu, VLV_FORCEWAKE_RENDER) ? VLV_RENDER_AWAKE : 0) |
	       (REG(gpu, VLV_FORCEWAKE_MEDIA) ? VLV_MEDIA_AWAKE : 0);
}

static void write_vlv_clock(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	REG(gpu, reg) =
		value & VLV_CLOCK_FORCE_ON ? value | VLV_CLOCK_RUNNING : value & ~VLV_CLOCK_RUNNING;
}

static u32 read_fifo(struct gpu *gpu, void *unit, u32 reg)
{
	return REG(gpu, reg) | GTFIFO_FREE_ENTRIES;
}

/* Sizes in cache lines, in fields that the driver adds up: platform->context_pages in all. */
static u32 read_context_size(struct gpu *gpu, void *unit, u32 reg)
{
	return reg == GEN6_CXT_SIZE ? 32 << 18 | 48 << 6 | 48 : 96 << 9 | 32;
}

/* Any other command, such as the display's for voltages, succeeds and changes nothing. */
static void write_pcode(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	u32 command = FIELD(value, 7, 0);
	u32 *data = &REG(gpu, PCODE_DATA);

	if (!(value & PCODE_READY))
		return;

	if (command == PCODE_READ_RC6VIDS)
		*data = RC6VIDS_450_MV;
	else if (command == PCODE_DUTY_CYCLE_CONTROL)
		*data = FREQUENCY_EFFICIENT << 8;
	else if (command == PCODE_WRITE_MIN_FREQ_TABLE)
		gpu->pm.ring_frequencies[*data % PM_FREQUENCIES] = FIELD(*data, 23, 8);
	else if (command == PCODE_READ_MIN_FREQ_TABLE)
		*data = gpu->pm.ring_frequencies[*data % PM_FREQUENCIES];
	else if (command == PCODE_READ_OC_PARAMS)
		*data = 0;
}

static void claim_wake_registers(struct gpu *gpu)
{
	switch (gpu->platform->family) {
	case SANDYBRIDGE:
		claim_ack(gpu, FORCEWAKE_ACK);
		break;
	case IVYBRIDGE:
		claim_ack(gpu, FORCEWAKE_ACK);
		claim_ack(gpu, FORCEWAKE_MT_ACK);
		break;
	case HASWELL:
	case BROADWELL:
		claim_ack(gpu, FORCEWAKE_ACK_HSW);
		break;
	case VALLEYVIEW:
	case CHERRYVIEW:
		claim_ack(gpu, VLV_FORCEWAKE_RENDER_ACK);
		claim_ack(gpu, VLV_FORCEWAKE_MEDIA_ACK);
		mmio_claim(gpu, VLV_GTLC_PW_STATUS, read_vlv_wells, NULL, NULL);
		mmio_claim(gpu, VLV_GTLC_SURVIVABILITY, NULL, write_vlv_clock, NULL);
		break;
	}
}

void uncore_init(struct gpu *gpu)
{
	u32 context_size = gpu->platform->gen == 6 ? GEN6_CXT_SIZE : GEN7_CXT_SIZE;

	claim_wake_registers(gpu);
	mmio_claim(gpu, GTFIFOCTL, read_fifo, NULL, NULL);
	mmio_claim(gpu, PCODE_MAILBOX, NULL, write_pcode, NULL);
	mmio_claim(gpu, context_size, read_context_size, NULL, NULL);
}
