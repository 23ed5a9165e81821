/* SPDX-License-Identifier: MIT */
/* The monitor that is plugged in. */
#pragma once

#include "sim/model/util.h"

#define EDID_BYTES 128

/* Fills in the EDID of a DVI monitor if @digital, else of a VGA one. */
void monitor_edid(u8 edid[EDID_BYTES], bool digital);
