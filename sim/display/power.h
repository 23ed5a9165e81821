/* SPDX-License-Identifier: MIT */
/* The display's power wells, and what is lost with them. */
#pragma once

struct gpu;

/* Claims the power well of Haswell and Broadwell. */
void power_init(struct gpu *gpu);

/* Cuts the power of an Atom's whole display: every pipe, and the interrupt registers. */
void power_off_display(struct gpu *gpu);
