/* SPDX-License-Identifier: MIT */
/* The aperture: the CPU's window on the start of the GGTT, through the fences and its own TLB. */
#pragma once

#include "sim/model/util.h"

#define APERTURE_TLB_ENTRIES 128

struct gpu;

/* Copies @bytes between @data and the aperture at @offset. What cannot be reached is skipped. */
void aperture_access(struct gpu *gpu, u32 offset, void *data, unsigned int bytes, bool write);
