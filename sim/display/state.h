/* SPDX-License-Identifier: MIT */
/* The state that the parts of the display engine share. */
#pragma once

#include "sim/display/gmbus.h"
#include "sim/display/indirect.h"
#include "sim/display/layout.h"
#include "sim/display/pipe.h"
#include "sim/display/regs.h"
#include "sim/model/gpu.h"

struct display {
	const struct display_layout *layout;
	struct pipe pipes[MAX_PIPES];
	struct gmbus gmbus;
	struct indirect sideband; /* behind the PCH's SBI, or the Atoms' IOSF doorbell */
};
