// SPDX-License-Identifier: MIT
/* The table of registers. */
#include <assert.h>

#include "sim/model/gpu.h"
#include "sim/model/regs.h"

struct register_type {
	const char *name;
	u32 offset;
	u8 count;    /* of consecutive dwords */
	u8 families; /* a mask of enum family */
	u8 engines;  /* a mask of the engines that have one, at @offset from their base; or 0 */
	u8 traits;
	u32 reset_value;
	enum register_domain domain;
	const char *source;
};

#define SNB   BIT(SANDYBRIDGE)
#define IVB   BIT(IVYBRIDGE)
#define VLV   BIT(VALLEYVIEW)
#define HSW   BIT(HASWELL)
#define BDW   BIT(BROADWELL)
#define CHV   BIT(CHERRYVIEW)
#define GEN7  (IVB | VLV | HSW)
#define GEN8  (BDW | CHV)
#define GEN67 (SNB | GEN7)
#define GEN78 (GEN7 | GEN8)
#define ATOM  (VLV | CHV)
#define CORE  (SNB | IVB | HSW | BDW)
#define ALL   (CORE | ATOM)

#define DEVICE 0
#define RENDER BIT(RCS)
#define COPY   BIT(BCS)
#define EACH   (BIT(MAX_ENGINES) - 1)
#define OTHERS (EACH & ~RENDER)

#define RW   0
#define USER (IN_CONTEXT | USER_WRITABLE)

/* Intel's manuals by volume and part. Where they have no such register, i915 is the source. */
#define SNB_PRM(part) "SNB PRM 1." #part
#define IVB_PRM(part) "IVB PRM 1." #part
#define I915(file)    "i915 " file

#define ENGINE_REGS I915("gt/intel_engine_regs.h")
#define GT_REGS	    I915("gt/intel_gt_regs.h")
#define WORKAROUNDS I915("gt/intel_workarounds.c")
#define UNCORE	    I915("intel_uncore.c")
#define PARSER	    I915("i915_cmd_parser.c")
#define ISOLATION   "IGT gem_ctx_isolation"

/* Where two rows have one register, the later one adds its traits. */
/* clang-format off */
static const struct register_type types[] = {
	{ "RING_TAIL",		RING_TAIL,		1, ALL,   EACH,   RW, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "RING_HEAD",		RING_HEAD,		1, ALL,   EACH,   RW, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "RING_START",		RING_START,		1, ALL,   EACH,   RW, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "RING_CTL",		RING_CTL,		1, ALL,   EACH,   RW, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "PSMI_CTL",		RING_PSMI_CTL,		1, ALL,   EACH,   MASKED, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "ACTHD_UDW",		RING_ACTHD_UDW,		1, GEN8,  EACH,   READ_ONLY, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "IPEHR",		RING_IPEHR,		1, ALL,   EACH,   READ_ONLY, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "ACTHD",		RING_ACTHD,		1, ALL,   EACH,   READ_ONLY, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "HWS_PGA",		RING_HWS_PGA,		1, GEN8,  EACH,   RW, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "NOPID",		RING_NOPID,		1, ALL,   EACH,   IN_CONTEXT, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "NOPID",		RING_NOPID,		1, GEN8,  EACH,   USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "MI_MODE",		RING_MI_MODE,		1, ALL,   EACH,   MASKED, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "MI_MODE",		RING_MI_MODE,		1, GEN8,  RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "IMR",		RING_IMR,		1, ALL,   EACH,   RW, ~0u, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "EIR",		RING_EIR,		1, ALL,   EACH,   ONE_TO_CLEAR, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "EMR",		RING_EMR,		1, ALL,   EACH,   RW, ~0u, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "ESR",		RING_ESR,		1, ALL,   EACH,   READ_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "INSTPM",		RING_INSTPM,		1, ALL,   EACH,   MASKED, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "INSTPM",		RING_INSTPM,		1, ALL,   RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "INSTPM",		RING_INSTPM,		1, GEN8,  EACH,   MASKED | USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "RESET_CTL",		RING_RESET_CTL,		1, GEN8,  EACH,   MASKED, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "BB_STATE",		RING_BBSTATE,		1, ALL,   EACH,   READ_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "BB_ADDR",		RING_BBADDR,		1, ALL,   EACH,   READ_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "BB_ADDR_UDW",	RING_BBADDR_UDW,	1, GEN8,  EACH,   READ_ONLY, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "CCID",		RING_CCID,		1, GEN67, RENDER, RW, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "ECOSKPD",		RING_ECOSKPD,		1, ALL,   EACH,   MASKED, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "PP_DCLV",		RING_PP_DIR_DCLV,	1, SNB,   RENDER, WRITE_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "PP_DCLV",		RING_PP_DIR_DCLV,	1, SNB,   OTHERS, RW, 0, DOMAIN_ENGINE, SNB_PRM(4) },
	{ "PP_DCLV",		RING_PP_DIR_DCLV,	1, GEN7,  EACH,   RW, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "PP_DIR_BASE",	RING_PP_DIR_BASE,	1, SNB,   RENDER, WRITE_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "PP_DIR_BASE_READ",	RING_PP_DIR_BASE_READ,	1, SNB,   RENDER, READ_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "PP_DIR_BASE",	RING_PP_DIR_BASE,	1, SNB,   OTHERS, RW, 0, DOMAIN_ENGINE, SNB_PRM(4) },
	{ "PP_DIR_BASE",	RING_PP_DIR_BASE,	1, GEN7,  EACH,   RW, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "ELSP",		RING_ELSP,		1, GEN8,  EACH,   RW, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "EXECLIST_STATUS",	RING_EXECLIST_STATUS_LO, 2, GEN8, EACH,   READ_ONLY, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "CONTEXT_CONTROL",	RING_CONTEXT_CONTROL,	1, GEN8,  EACH,   MASKED, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "PDP",		RING_PDP(0),		8, GEN8,  EACH,   RW, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "GFX_MODE",		RING_MODE,		1, GEN78, EACH,   MASKED, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "GFX_MODE",		0x520,			1, SNB,   RENDER, MASKED, 0x800, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "TIMESTAMP",		RING_TIMESTAMP,		2, ALL,   EACH,   READ_ONLY, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "CONTEXT_STATUS_BUF",	RING_CSB(0),		12, GEN8, EACH,   READ_ONLY, 0, DOMAIN_ENGINE, I915("gt/intel_execlists_submission.c") },
	{ "CONTEXT_STATUS_PTR",	RING_CONTEXT_STATUS_PTR, 1, GEN8, EACH,   MASKED, 7, DOMAIN_ENGINE, I915("gt/intel_execlists_submission.c") },
	{ "CTX_TIMESTAMP",	RING_CTX_TIMESTAMP,	1, GEN8,  EACH,   RW, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "MI_PREDICATE",	RING_PREDICATE_SRC0,	8, ALL,   EACH,   IN_CONTEXT, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "MI_PREDICATE",	RING_PREDICATE_SRC0,	8, GEN8,  EACH,   USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "CS_GPR",		RING_GPR(0),		32, ALL,  EACH,   IN_CONTEXT, 0, DOMAIN_ENGINE, ENGINE_REGS },
	{ "CS_GPR",		RING_GPR(0),		32, GEN8, EACH,   USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "BCS_SWCTRL",		0x200,			1, ALL,   COPY,   MASKED | USER, 0, DOMAIN_ENGINE, IVB_PRM(4) },

	/* The state of the 3D pipeline, which the model only keeps. */
	{ "pipeline statistics", 0x300,			22, ALL,  RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "pipeline statistics", 0x300,			22, GEN8, RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "GPGPU_THREADS",	0x290,			2, GEN7,  RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, PARSER },
	{ "GPGPU_THREADS",	0x290,			2, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "PS_INVOCATIONS_0",	0x2c8,			2, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "PS_DEPTH_COUNT_0",	0x2d8,			2, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "PS counts, slice 1",	0x2f0,			4, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "PS counts, slice 2",	0x448,			4, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "BB_OFFSET",		0x158,			1, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "OA_CTX_CONTROL",	0x360,			2, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "SO_NUM_PRIMS",	0x3200,			8, GEN7,  RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, PARSER },
	{ "SO_NUM_PRIMS",	0x3200,			8, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "SO_PRIM_STORAGE",	0x3240,			8, GEN7,  RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, PARSER },
	{ "SO_PRIM_STORAGE",	0x3240,			8, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "TD_CTL",		0xc400,			2, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "3DPRIM",		0x420,			9, ALL,   RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "3DPRIM",		0x420,			9, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "GPGPU_DISPATCHDIM",	0x500,			3, GEN7,  RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "GPGPU_DISPATCHDIM",	0x500,			3, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "SO_WRITE_OFFSET",	0x3280,			4, GEN7,  RENDER, IN_CONTEXT, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "SO_WRITE_OFFSET",	0x3280,			4, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "3D_CHICKEN",		0x84,			1, SNB,   RENDER, MASKED, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "3D_CHICKEN3",	0x90,			1, GEN67, RENDER, MASKED, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "GT_MODE",		0xd0,			1, SNB,   RENDER, MASKED, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "CACHE_MODE_0",	0x120,			1, SNB,   RENDER, MASKED, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "CACHE_MODE",		0x5000,			2, GEN78, RENDER, MASKED | USER, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "GT_MODE",		0x5008,			1, GEN78, RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "GT_MODE",		0x5008,			1, GEN8,  RENDER, MASKED | USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "HIZ_CHICKEN",	0x5018,			1, GEN78, RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "L3CNTLREG",		0x5034,			1, GEN8,  RENDER, USER, 0, DOMAIN_ENGINE, ISOLATION },
	{ "HDC_CHICKEN0",	0x5300,			1, GEN8,  RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "HALF_SLICE_CHICKEN3", 0xc184,		1, GEN78, RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },
	{ "ROW_CHICKEN",	0xc4f0,			2, GEN78, RENDER, MASKED | IN_CONTEXT, 0, DOMAIN_ENGINE, WORKAROUNDS },

	/* The memory arbiter, in which addresses are translated. */
	{ "HWS_PGA",		GEN6_HWS_PGA,		1, SNB,   EACH,   RW, 0, DOMAIN_ENGINE, SNB_PRM(3) },
	{ "HWS_PGA",		GEN7_HWS_PGA,		1, GEN7,  EACH,   IN_GAM, 0, DOMAIN_ENGINE, IVB_PRM(3) },
	{ "RING_FAULT",		RING_FAULT,		1, GEN67, EACH,   IN_GAM, 0, DOMAIN_POWER, SNB_PRM(2) },
	{ "RING_FAULT",		RING_FAULT,		1, GEN8,  DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "FAULT_TLB_DATA",	GEN8_FAULT_DATA,	2, GEN8,  DEVICE, READ_ONLY, 0, DOMAIN_POWER, GT_REGS },
	{ "ARB_MODE",		ARB_MODE,		1, GEN67, DEVICE, MASKED, 0, DOMAIN_GAM, SNB_PRM(3) },
	{ "GTT_CACHE_EN",	0x4024,			1, GEN8,  DEVICE, RW, 0, DOMAIN_POWER, I915("gt/intel_gtt.c") },
	{ "GAM_ECOCHK",		GAM_ECOCHK,		1, ALL,   DEVICE, RW, 0, DOMAIN_GAM, I915("gt/gen6_ppgtt.c") },
	{ "GAC_ECO_BITS",	0x14090,		1, GEN67, DEVICE, RW, 0, DOMAIN_GAM, I915("gt/gen6_ppgtt.c") },
	{ "GAB_CTL",		0x24000,		1, GEN67, DEVICE, RW, 0, DOMAIN_GAM, SNB_PRM(5) },
	{ "PRIVATE_PAT",	GEN8_PRIVATE_PAT,	2, GEN8,  DEVICE, RW, 0, DOMAIN_POWER, I915("gt/intel_gtt.c") },

	/* The aperture. */
	{ "FENCE",		FENCE_REG(0),		32, ALL,  DEVICE, RW, 0, DOMAIN_FENCES, SNB_PRM(2) },
	{ "FENCE",		FENCE_REG(16),		32, IVB | HSW | BDW, DEVICE, RW, 0, DOMAIN_FENCES, I915("gt/intel_ggtt_fencing.c") },
	{ "TILECTL",		TILECTL,		1, ALL,   DEVICE, RW, 0, DOMAIN_FENCES, I915("gt/intel_ggtt_fencing.c") },
	{ "GFX_FLSH_CNTL",	GFX_FLSH_CNTL,		1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, SNB_PRM(3) },

	/* Power, clocks and fuses. */
	{ "GDRST",		GDRST,			1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, I915("gt/intel_reset.c") },
	{ "RC6_CTX_INFO",	0x8504,			1, GEN8,  DEVICE, READ_ONLY, 1, DOMAIN_POWER, I915("gt/intel_rc6.c") },
	{ "FUSE2",		0x9120,			1, BDW,   DEVICE, READ_ONLY, BIT(25), DOMAIN_POWER, I915("gt/intel_sseu.c") },
	{ "RPNSWREQ",		RPNSWREQ,		1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "RP_CONTROL",		RP_CONTROL,		1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "RP_THRESHOLD",	RP_UP_THRESHOLD,	2, ALL,   DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "RP_EI",		RP_UP_EI,		2, ALL,   DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "PMINTRMSK",		PMINTRMSK,		1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "COUNTER_CONTROL",	VLV_COUNTER_CONTROL,	1, ATOM,  DEVICE, MASKED, 0, DOMAIN_POWER, GT_REGS },
	{ "RC_CONTROL",		RC_CONTROL,		1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, GT_REGS },
	{ "ECOBUS",		0xa180,			1, IVB | HSW | BDW, DEVICE, RW, BIT(5), DOMAIN_POWER, UNCORE },
	{ "FORCEWAKE_MT",	FORCEWAKE_MT,		1, IVB | HSW | BDW, DEVICE, MASKED, 0, DOMAIN_POWER, UNCORE },
	{ "FORCEWAKE",		FORCEWAKE,		1, SNB | IVB, DEVICE, RW, 0, DOMAIN_POWER, UNCORE },
	{ "STOLEN_RESERVED",	0x1082c0,		1, ALL,   DEVICE, READ_ONLY, STOLEN_BASE + STOLEN_BYTES - MIB + 1, DOMAIN_POWER, I915("gem/i915_gem_stolen.c") },
	{ "GTFIFODBG",		0x120000,		1, ALL,   DEVICE, ONE_TO_CLEAR, 0, DOMAIN_POWER, UNCORE },
	{ "GTLC_WAKE_CTRL",	VLV_GTLC_WAKE_CTRL,	1, ATOM,  DEVICE, RW, GENMASK(25, 24) | BIT(0), DOMAIN_POWER, I915("vlv_suspend.c") },
	{ "FORCEWAKE_RENDER",	VLV_FORCEWAKE_RENDER,	1, ATOM,  DEVICE, MASKED, 0, DOMAIN_POWER, UNCORE },
	{ "FORCEWAKE_MEDIA",	VLV_FORCEWAKE_MEDIA,	1, ATOM,  DEVICE, MASKED, 0, DOMAIN_POWER, UNCORE },
	{ "PCODE_DATA",		PCODE_DATA,		1, ALL,   DEVICE, RW, 0, DOMAIN_POWER, I915("intel_pcode.c") },
	{},
};
/* clang-format on */

#define for_each_type(platform, type)                                            \
	for (const struct register_type *(type) = types; (type)->name; (type)++) \
		if ((type)->families & BIT((platform)->family))

static u32 offset_of(const struct register_type *type, const struct engine *engine)
{
	if (!engine)
		return type->offset;
	return type->offset + (type->traits & IN_GAM ? GAM_STRIDE * engine->id : engine->base);
}

static void claim(struct gpu *gpu, const struct register_type *type, struct engine *engine)
{
	for (u32 i = 0; i < type->count; i++) {
		u32 reg = offset_of(type, engine) + 4 * i;

		if (engine && type->traits & IN_CONTEXT && !(mmio_traits(gpu, reg) & IN_CONTEXT)) {
			assert(engine->context_register_count < MAX_CONTEXT_REGISTERS);
			engine->context_registers[engine->context_register_count++] = reg;
		}
		mmio_add_traits(gpu, reg, type->traits);
	}
}

void registers_init(struct gpu *gpu)
{
	for_each_type(gpu->platform, type)
	{
		if (!type->engines)
			claim(gpu, type, NULL);
		for_each_engine(gpu, engine)
			if (type->engines & BIT(engine->id))
				claim(gpu, type, engine);
	}
}

static void reset(struct gpu *gpu, const struct register_type *type, const struct engine *engine)
{
	for (u32 i = 0; i < type->count; i++)
		REG(gpu, offset_of(type, engine) + 4 * i) = type->reset_value;
}

void registers_reset(struct gpu *gpu, enum register_domain domain, const struct engine *engine)
{
	for_each_type(gpu->platform, type)
	{
		if (type->domain != domain)
			continue;
		if (engine ? type->engines & BIT(engine->id) : !type->engines)
			reset(gpu, type, engine);
	}
}

static const char *access_name(unsigned int traits)
{
	if (traits & (READ_ONLY | WRITE_ONLY))
		return traits & READ_ONLY ? "read-only" : "write-only";
	if (traits & (MASKED | ONE_TO_CLEAR))
		return traits & MASKED ? "masked" : "1-to-clear";
	return "read/write";
}

static const char *owner_name(unsigned int engines)
{
	if (engines == RENDER || engines == COPY)
		return engines == RENDER ? "rcs+" : "bcs+";
	if (engines == OTHERS)
		return "!rcs+";
	return engines ? "each+" : "";
}

void registers_print(const struct platform *platform, FILE *out)
{
	static const char *const losses[] = { "power", "engine reset", "GT reset?", "D3hot?" };

	fprintf(out, "%-20s %13s %5s %-10s %-7s %-10s %-13s %s\n", "Name", "Offset", "Count",
		"Access", "Context", "Reset", "Lost by", "Source");
	for_each_type(platform, type)
		fprintf(out, "%-20s %5s0x%06x %5u %-10s %-7s 0x%08x %-13s %s\n", type->name,
			type->traits & IN_GAM ? "gam+" : owner_name(type->engines), type->offset,
			type->count, access_name(type->traits),
			type->traits & USER_WRITABLE ? "user" :
			type->traits & IN_CONTEXT    ? "saved" :
						       "",
			type->reset_value, losses[type->domain], type->source);
}
