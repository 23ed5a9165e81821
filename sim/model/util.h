/* SPDX-License-Identifier: MIT */
/* Integer types and bit helpers, spelt as in the kernel. */
#pragma once

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;

#define BIT(n)		    (1u << (n))
#define BIT_ULL(n)	    (UINT64_C(1) << (n))
#define GENMASK(hi, lo)	    ((~0u >> (31 - (hi))) & (~0u << (lo)))
#define GENMASK_ULL(hi, lo) ((~UINT64_C(0) >> (63 - (hi))) & (~UINT64_C(0) << (lo)))

/* Bits @hi to @lo of a 32-bit value, shifted down. */
#define FIELD(value, hi, lo) ((GENMASK(hi, lo) & (value)) >> (lo))

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b)	  ((a) < (b) ? (a) : (b))
#define MAX(a, b)	  ((a) > (b) ? (a) : (b))

#define KIB UINT64_C(1024)
#define MIB (1024 * KIB)

#define PAGE_SHIFT	 12
#define PAGE_BYTES	 4096u
#define PAGE_OFFSET(at)	 ((u32)(at) & (PAGE_BYTES - 1))
#define CACHE_LINE_BYTES 64u

/* A time that never comes, in nanoseconds. */
#define NEVER UINT64_MAX
