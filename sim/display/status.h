/* SPDX-License-Identifier: MIT */
/* Straps, and status bits that answer a request at once. */
#ifndef SIM_DISPLAY_STATUS_H
#define SIM_DISPLAY_STATUS_H

struct gpu;

/* Claims the platform's status registers. */
void status_init(struct gpu *gpu);

#endif
