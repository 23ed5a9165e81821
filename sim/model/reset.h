/* SPDX-License-Identifier: MIT */
/* What the device forgets, and when. */
#pragma once

struct gpu;

/* Claims GDRST, through which the driver resets one engine or the whole GT. */
void reset_init(struct gpu *gpu);

/* Loses the fences and the TLBs. The GT keeps the rest in its power context. */
void reset_for_runtime_suspend(struct gpu *gpu);

/* Loses every register and the contents of the GGTT. */
void reset_for_power_loss(struct gpu *gpu);
