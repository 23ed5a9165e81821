/* SPDX-License-Identifier: MIT */
/* Straps, and status bits that answer a request at once. */
#pragma once

struct gpu;

/* Claims the platform's status registers. */
void status_init(struct gpu *gpu);
