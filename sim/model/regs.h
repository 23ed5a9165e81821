/* SPDX-License-Identifier: MIT */
/* The registers that several units of the GT share. Names follow i915's where it has one. */
#pragma once

#include "sim/model/util.h"

/* Relative to an engine's base. */
#define RING_TAIL		0x30
#define TAIL_ADDR		GENMASK(20, 3)
#define RING_HEAD		0x34
#define HEAD_ADDR		GENMASK(20, 2)
#define HEAD_WRAP_ONE		BIT(21)
#define RING_START		0x38
#define RING_CTL		0x3c
#define RING_NR_PAGES		GENMASK(20, 12)
#define RING_VALID		BIT(0)
#define RING_PSMI_CTL		0x50
#define RING_ACTHD_UDW		0x5c
#define RING_IPEHR		0x68
#define RING_ACTHD		0x74
#define RING_HWS_PGA		0x80 /* Gen8 */
#define RING_NOPID		0x94
#define RING_MI_MODE		0x9c
#define MODE_IDLE		BIT(9)
#define STOP_RING		BIT(8)
#define RING_IMR		0xa8
#define RING_EIR		0xb0
#define RING_EMR		0xb4
#define RING_ESR		0xb8
#define ERROR_INSTRUCTION	BIT(0)
#define RING_INSTPM		0xc0
#define INSTPM_TLB_INVALIDATE	BIT(9)
#define INSTPM_SYNC_FLUSH	BIT(5)
#define RING_RESET_CTL		0xd0
#define RESET_CTL_READY		BIT(1)
#define RESET_CTL_REQUEST	BIT(0)
#define RING_BBSTATE		0x110
#define BBSTATE_PPGTT		BIT(5)
#define RING_BBADDR		0x140
#define BBADDR_VALID		BIT(0)
#define RING_BBADDR_UDW		0x168
#define RING_CCID		0x180
#define CCID_EN			BIT(0)
#define RING_ECOSKPD		0x1d0
#define RING_PP_DIR_DCLV	0x220
#define RING_PP_DIR_BASE	0x228
#define RING_ELSP		0x230
#define RING_EXECLIST_STATUS_LO 0x234
#define RING_EXECLIST_STATUS_HI 0x238
#define RING_CONTEXT_CONTROL	0x244
#define RING_PDP(n)		(0x270 + 8 * (n))
#define RING_MODE		0x29c
#define GFX_RUN_LIST_ENABLE	BIT(15)
#define GFX_PPGTT_ENABLE	BIT(9)
#define RING_TIMESTAMP		0x358
#define RING_TIMESTAMP_UDW	0x35c
#define RING_CSB(n)		(0x370 + 8 * (n))
#define RING_CONTEXT_STATUS_PTR 0x3a0
#define RING_CTX_TIMESTAMP	0x3a8
#define RING_PREDICATE_SRC0	0x400
#define RING_PREDICATE_SRC1	0x408
#define RING_PREDICATE_RESULT	0x418
#define RING_PREDICATE_RESULT_1 0x41c
#define RING_PP_DIR_BASE_READ	0x518 /* SNB */
#define RING_GPR(n)		(0x600 + 8 * (n))
#define RING_GPR_COUNT		16
#define RING_LAST_REG		0x7fc
#define GEN6_HWS_PGA		0x2080

/* Gen6/7: the render engine's, which the others' follow. Gen8 has one fault register. */
#define GAM_STRIDE   0x100
#define GEN7_HWS_PGA 0x4080
#define RING_FAULT   0x4094

/* One for the device. */
#define SNB_GFX_MODE	     0x2520
#define ARB_MODE	     0x4030
#define GAM_ECOCHK	     0x4090
#define ECOCHK_PPGTT_POLICY  GENMASK(4, 3)
#define GEN8_PRIVATE_PAT     0x40e0
#define GEN8_FAULT_DATA	     0x4b10
#define GDRST		     0x941c
#define RPNSWREQ	     0xa008
#define RP_CONTROL	     0xa024
#define RP_UP_THRESHOLD	     0xa02c
#define RP_DOWN_THRESHOLD    0xa030
#define RP_UP_EI	     0xa068
#define RP_DOWN_EI	     0xa06c
#define RC_CONTROL	     0xa090
#define PMINTRMSK	     0xa168
#define FORCEWAKE_MT	     0xa188
#define FORCEWAKE	     0xa18c
#define FORCEWAKE_KERNEL     BIT(0)
#define BCS_SWCTRL	     0x22200
#define FENCE_REG(n)	     (0x100000 + 8 * (n))
#define TILECTL		     0x101000
#define GFX_FLSH_CNTL	     0x101008
#define VLV_GTLC_WAKE_CTRL   0x130090
#define VLV_FORCEWAKE_RENDER 0x1300b0
#define VLV_FORCEWAKE_MEDIA  0x1300b8
#define VLV_COUNTER_CONTROL  0x138104
#define PCODE_DATA	     0x138128
