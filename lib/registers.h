/* SPDX-License-Identifier: MIT */
/* The registers that take part in address translation, under i915's names. */
#pragma once

#define RENDER_RING_BASE 0x02000
#define BSD_RING_BASE	 0x12000
#define VEBOX_RING_BASE	 0x1a000
#define BSD2_RING_BASE	 0x1c000
#define BLT_RING_BASE	 0x22000

/* Per engine, from its base. */
#define RING_TAIL(base)		    ((base) + 0x030)
#define RING_HEAD(base)		    ((base) + 0x034)
#define RING_START(base)	    ((base) + 0x038)
#define RING_CTL(base)		    ((base) + 0x03c)
#define RING_CTL_PAGES_MASK	    0x001ff000
#define RING_CTL_BYTES(control)	    (((control) & RING_CTL_PAGES_MASK) + 0x1000)
#define RING_HEAD_ADDRESS_MASK	    0x001ffffc
#define RING_HWS_PGA_GEN8(base)	    ((base) + 0x080)
#define RING_INSTPM(base)	    ((base) + 0x0c0)
#define INSTPM_TLB_INVALIDATE	    (1u << 9)
#define RING_CCID(base)		    ((base) + 0x180)
#define RING_PP_DIR_DCLV(base)	    ((base) + 0x220)
#define PP_DIR_DCLV_ALL		    0xffffffffu
#define PDES_PER_DCLV_BIT	    16
#define RING_PP_DIR_BASE(base)	    ((base) + 0x228)
#define RING_PDP(base, n)	    ((base) + 0x270 + 8 * (n))
#define RING_MODE_GEN7(base)	    ((base) + 0x29c)
#define RING_TIMESTAMP(base)	    ((base) + 0x358)
#define RING_PP_DIR_BASE_READ(base) ((base) + 0x518) /* Sandy Bridge reads it back here */
#define RING_GPR(base, n)	    ((base) + 0x600 + 8 * (n))
#define RING_HWS_PGA_GEN6(base)	    ((base) + 0x2080)

#define GFX_MODE_GEN6		    0x2520
#define GFX_PPGTT_ENABLE	    (1u << 9)
#define GFX_TLB_INVALIDATE_EXPLICIT (1u << 13)

#define GEN7_3DPRIM_START_VERTEX 0x2430

#define GEN7_OASTATUS2	      0x2368
#define GEN7_OABUFFER	      0x23b0
#define GEN8_OABUFFER	      0x2b14
#define OABUFFER_ADDRESS_MASK 0xffffffc0u
#define OA_SELECT_GGTT	      (1u << 0) /* in GEN7_OASTATUS2 and GEN8_OABUFFER */
#define OASTARTTRIG1	      0x2710

#define GAM_ECOCHK	    0x4090
#define ECOCHK_PPGTT_SHIFT  3
#define ECOCHK_PPGTT_MASK   (3u << ECOCHK_PPGTT_SHIFT)
#define ECOCHK_PPGTT(field) ((field) << ECOCHK_PPGTT_SHIFT)
#define ECOCHK_ARB_PRIO_SOL (1u << 6)
#define ECOCHK_SNB_BIT	    (1u << 10)

#define GAC_ECO_BITS	       0x14090
#define ECOBITS_PPGTT_CACHE64B (3u << 8)
#define ECOBITS_SNB_BIT	       (1u << 13)

#define GAB_CTL			     0x24000
#define GAB_CTL_CONT_AFTER_PAGEFAULT (1u << 8)

#define GEN8_GTT_CACHE_EN 0x4024
#define GTT_CACHE_EN_ALL  0xf0007fffu
#define GEN8_PRIVATE_PAT  0x40e0

#define HSW_EDRAM_CAP 0x120010
#define EDRAM_ENABLED (1u << 0)

#define RING_FAULT_VALID (1u << 0)

/* Whether the aperture, the engines and the display swizzle bit 6 of tiled addresses. */
#define TILECTL		     0x101000
#define TILECTL_SWIZZLE	     (1u << 0)
#define ARB_MODE	     0x4030
#define ARB_MODE_SWIZZLE_SNB (1u << 4)
#define ARB_MODE_SWIZZLE_IVB (1u << 5)
#define DISP_ARB_CTL	     0x45000
#define DISP_ARB_CTL_SWIZZLE (1u << 13)

#define FENCE_REG(n)	  (0x100000 + 8 * (n))
#define FENCE_VALID	  (1u << 0)
#define FENCE_TILING_Y	  (1u << 1)
#define FENCE_PAGE	  0xfffff000u /* the first; the last is 32 bits higher */
#define FENCE_STRIDE	  0x7ffu      /* 32 bits higher, less one */
#define FENCE_STRIDE_UNIT 128
