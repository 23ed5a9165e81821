/* SPDX-License-Identifier: MIT */
/* GMBUS, the I2C controller that reaches the monitors. */
#pragma once

#include "sim/model/util.h"

struct gpu;

struct gmbus {
	u32 status;	/* GMBUS2 */
	u32 remaining;	/* bytes of the current transfer */
	u8 edid_offset; /* the monitor's read pointer */
};

/* Claims the controller's registers, and the pins behind it. */
void gmbus_init(struct gpu *gpu);
