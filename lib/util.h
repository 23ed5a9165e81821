/* SPDX-License-Identifier: MIT */
/* Small definitions that every part of the library uses. */
#pragma once

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GTT_PAGE UINT64_C(4096)
#define GTT_KIB	 UINT64_C(1024)
#define GTT_MIB	 (1024 * GTT_KIB)
#define GTT_GIB	 (1024 * GTT_MIB)

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define GTT_BIT(n)	    (UINT64_C(1) << (n))
#define GTT_BITS(high, low) ((~UINT64_C(0) >> (63 - (high))) & ~(GTT_BIT(low) - 1))

#define GTT_PRINTF(format_index, first_argument) \
	__attribute__((format(printf, format_index, first_argument)))
