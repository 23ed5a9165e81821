// SPDX-License-Identifier: MIT
/*
 * The sideband buses. Most registers behind them only keep what is written. The Atoms' Punit and
 * clock unit (CCK) also grant each request for power or frequency, at once.
 */
#include "sim/display/sideband.h"
#include "sim/display/state.h"

#define SBI_ADDR     0xc6000
#define SBI_DATA     0xc6004
#define SBI_CTL_STAT 0xc6008

#define SBI_WRITE	  BIT(8)
#define SBI_RESPONSE_FAIL BIT(1)
#define SBI_BUSY	  BIT(0)

#define IOSF_DOORBELL (VLV_DISPLAY_BASE + 0x2100)
#define IOSF_DATA     (VLV_DISPLAY_BASE + 0x2104)
#define IOSF_ADDR     (VLV_DISPLAY_BASE + 0x2108)

#define IOSF_WRITE BIT(16) /* the opcodes of writes are odd */
#define IOSF_BUSY  BIT(0)

#define PUNIT_VEDSSPM0	    0x32
#define PUNIT_DSPSSPM	    0x36
#define PUNIT_ISPSSPM0	    0x39
#define PUNIT_PWRGT_CTRL    0x60
#define PUNIT_PWRGT_STATUS  0x61
#define PUNIT_GPU_LFM	    0xd3
#define PUNIT_GPU_FREQ_REQ  0xd4
#define PUNIT_GPU_FREQ_STS  0xd8
#define PUNIT_GPU_DUTYCYCLE 0xdf
#define PUNIT_FMAX_FUSE	    0x136
#define PUNIT_FMIN_FUSE	    0x137
#define PUNIT_DDR_SETUP2    0x139

#define GATED		 3u /* in any two-bit power state; 0 is on */
#define SUBSYSTEM_GATED	 (GATED << 24 | GATED)
#define DISPLAY_GATES	 (GATED << 2 * GATE_DISPLAY | GENMASK(2 * GATE_PHY_D + 1, 2 * GATE_PHY_BC))
#define DSPSSPM_REQUESTS GENMASK(15, 0) /* each is granted in the field 16 bits higher */
#define GPLL_ENABLED	 BIT(4)
#define DDR_FREQ_REQUEST BIT(8)

#define NC_FREQ_FUSE	0x1c
#define NC_FMAX_FUSE_LO 0x30
#define NC_FMAX_FUSE_HI 0x34

#define CCK_FUSE	      0x08
#define CCK_CZ_CLOCK	      0x62
#define CCK_GPLL_CLOCK	      0x67
#define CCK_DISPLAY_CLOCK     0x6b
#define CCK_DISPLAY_REF_CLOCK 0x6c

/* A CCK clock is twice its source over (divider + 1). The divider in force is echoed above. */
#define HPLL_1600_MHZ	    1
#define DIVIDER_320_MHZ	    9
#define DIVIDER_267_MHZ	    11
#define DIVIDER_200_MHZ	    15
#define DIVIDER_GPLL_20_MHZ 31
#define CCK_DIVIDER_STATUS  GENMASK(12, 8)

/* GPU frequencies in the Punit's codes, with that reference of 20 MHz. */
#define VLV_MHZ(mhz) ((mhz) / 20u + 0xb7)
#define CHV_MHZ(mhz) ((mhz) / 5u)
#define VLV_TOP_MHZ  800
#define CHV_TOP_MHZ  600

static const struct indirect_reg atom_defaults[] = {
	{ IOSF_PUNIT, PUNIT_VEDSSPM0, SUBSYSTEM_GATED },
	{ IOSF_PUNIT, PUNIT_ISPSSPM0, SUBSYSTEM_GATED },
	{ IOSF_PUNIT, PUNIT_PWRGT_CTRL, DISPLAY_GATES },
	{ IOSF_CCK, CCK_FUSE, HPLL_1600_MHZ },
	{ IOSF_CCK, CCK_CZ_CLOCK, DIVIDER_320_MHZ },
	{ IOSF_CCK, CCK_GPLL_CLOCK, DIVIDER_GPLL_20_MHZ },
	{ IOSF_CCK, CCK_DISPLAY_REF_CLOCK, DIVIDER_200_MHZ },
};

static const struct indirect_reg vlv_defaults[] = {
	{ IOSF_PUNIT, PUNIT_DSPSSPM, 1 << 14 },
	{ IOSF_PUNIT, PUNIT_GPU_LFM, VLV_MHZ(300) },
	{ IOSF_PUNIT, PUNIT_GPU_FREQ_REQ, VLV_MHZ(300) },
	{ IOSF_NC, NC_FREQ_FUSE, VLV_MHZ(600) << 11 | VLV_MHZ(VLV_TOP_MHZ) << 3 },
	{ IOSF_NC, NC_FMAX_FUSE_LO, VLV_MHZ(500) << 27 },
	{ IOSF_NC, NC_FMAX_FUSE_HI, VLV_MHZ(500) >> 5 },
};

static const struct indirect_reg chv_defaults[] = {
	{ IOSF_PUNIT, PUNIT_DSPSSPM, DIVIDER_267_MHZ << 8 | GATED },
	{ IOSF_PUNIT, PUNIT_GPU_FREQ_REQ, CHV_MHZ(200) },
	{ IOSF_PUNIT, PUNIT_GPU_DUTYCYCLE, CHV_MHZ(320) << 8 },
	{ IOSF_PUNIT, PUNIT_FMIN_FUSE, CHV_MHZ(200) << 8 },
	/* The highest frequency for each of three sizes of GPU, then the guaranteed one. */
	{ IOSF_PUNIT, PUNIT_FMAX_FUSE, CHV_MHZ(CHV_TOP_MHZ) * 0x01010100 | CHV_MHZ(400) },
};

static void cck_write(struct gpu *gpu, u32 address, u32 value)
{
	if (address >= CCK_CZ_CLOCK)
		value = (value & ~CCK_DIVIDER_STATUS) | FIELD(value, 4, 0) << 8;
	indirect_set(&gpu->display->sideband, IOSF_CCK, address, value);
}

/* Cherryview asks for the display clock by its divider, and Valleyview by its voltage. */
static u32 display_clock_divider(const struct gpu *gpu, u32 request)
{
	static const u8 by_voltage[] = { DIVIDER_200_MHZ, DIVIDER_267_MHZ, DIVIDER_320_MHZ,
					 DIVIDER_320_MHZ };

	if (gpu->platform->family == CHERRYVIEW)
		return FIELD(request, 12, 8);
	return by_voltage[FIELD(request, 15, 14)];
}

static bool display_powered(const struct gpu *gpu)
{
	u32 request = indirect_get(&gpu->display->sideband, IOSF_PUNIT, PUNIT_DSPSSPM);

	if (gpu->platform->family == CHERRYVIEW)
		return FIELD(request, 1, 0) != GATED;
	return sideband_powered(gpu, GATE_DISPLAY);
}

static void set_frequency(struct gpu *gpu, u32 code)
{
	bool chv = gpu->platform->family == CHERRYVIEW;
	u32 zero = chv ? CHV_MHZ(0) : VLV_MHZ(0);

	gpu->pm.frequency = MAX(code, zero) - zero;
	gpu->pm.top_frequency = (chv ? CHV_MHZ(CHV_TOP_MHZ) : VLV_MHZ(VLV_TOP_MHZ)) - zero;
}

static void punit_write(struct gpu *gpu, u32 address, u32 value)
{
	struct indirect *file = &gpu->display->sideband;
	bool was_powered = display_powered(gpu);
	u32 changed = indirect_get(file, IOSF_PUNIT, address) ^ value;

	switch (address) {
	case PUNIT_PWRGT_CTRL:
		indirect_set(file, IOSF_PUNIT, PUNIT_PWRGT_STATUS, value);
		break;
	case PUNIT_DSPSSPM:
		if (FIELD(changed, 15, 8))
			cck_write(gpu, CCK_DISPLAY_CLOCK, display_clock_divider(gpu, value));
		value = (value & DSPSSPM_REQUESTS) | value << 16;
		break;
	case PUNIT_GPU_FREQ_REQ:
		indirect_set(file, IOSF_PUNIT, PUNIT_GPU_FREQ_STS,
			     FIELD(value, 7, 0) << 8 | GPLL_ENABLED);
		set_frequency(gpu, FIELD(value, 7, 0));
		break;
	case PUNIT_DDR_SETUP2:
		value &= ~DDR_FREQ_REQUEST;
		break;
	default:
		break;
	}

	indirect_set(file, IOSF_PUNIT, address, value);
	if (was_powered && !display_powered(gpu))
		power_off_display(gpu);
}

static void iosf_write(struct gpu *gpu, u32 port, u32 address, u32 value)
{
	if (port == IOSF_PUNIT)
		punit_write(gpu, address, value);
	else if (port == IOSF_CCK)
		cck_write(gpu, address, value);
	else
		indirect_set(&gpu->display->sideband, port, address, value);
}

static void write_doorbell(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	u32 port = FIELD(value, 15, 8), address = REG(gpu, IOSF_ADDR);

	REG(gpu, reg) = value & ~IOSF_BUSY;
	if (!(value & IOSF_BUSY))
		return;

	if (value & IOSF_WRITE)
		iosf_write(gpu, port, address, REG(gpu, IOSF_DATA));
	else if (port == IOSF_DPIO || port == IOSF_DPIO_2)
		REG(gpu, IOSF_DATA) = dpio_read(gpu, port, address);
	else
		REG(gpu, IOSF_DATA) = indirect_get(&gpu->display->sideband, port, address);
}

static void write_sbi_control(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	struct indirect *file = &gpu->display->sideband;
	u32 port = FIELD(value, 16, 16), address = REG(gpu, SBI_ADDR);

	REG(gpu, reg) = value & ~(SBI_BUSY | SBI_RESPONSE_FAIL);
	if (!(value & SBI_BUSY))
		return;

	if (value & SBI_WRITE)
		indirect_set(file, port, address, REG(gpu, SBI_DATA));
	else
		REG(gpu, SBI_DATA) = indirect_get(file, port, address);
}

bool sideband_powered(const struct gpu *gpu, enum power_gate gate)
{
	u32 states = indirect_get(&gpu->display->sideband, IOSF_PUNIT, PUNIT_PWRGT_STATUS);

	return (states >> 2 * gate & GATED) != GATED;
}

void sideband_write(struct gpu *gpu, const struct indirect_reg *list, size_t count)
{
	for (size_t i = 0; i < count; i++)
		iosf_write(gpu, list[i].port, list[i].address, list[i].value);
}

void sideband_reset(struct gpu *gpu)
{
	gpu->display->sideband.count = 0;
	if (gpu->platform->atom)
		sideband_write(gpu, atom_defaults, ARRAY_SIZE(atom_defaults));
	if (gpu->platform->family == VALLEYVIEW)
		sideband_write(gpu, vlv_defaults, ARRAY_SIZE(vlv_defaults));
	if (gpu->platform->family == CHERRYVIEW)
		sideband_write(gpu, chv_defaults, ARRAY_SIZE(chv_defaults));
}

void sideband_init(struct gpu *gpu)
{
	if (gpu->platform->atom) {
		mmio_claim(gpu, IOSF_DOORBELL, NULL, write_doorbell, NULL);
		mmio_claim_storage(gpu, 0, IOSF_ADDR, IOSF_DATA);
	} else {
		mmio_claim(gpu, SBI_CTL_STAT, NULL, write_sbi_control, NULL);
		mmio_claim_storage(gpu, 0, SBI_ADDR, SBI_DATA);
	}
}
