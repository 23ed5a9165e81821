/* SPDX-License-Identifier: MIT */
/* The rate of the time stamp counter, which an emulated CPU shares with the host. */
#pragma once

/* Measures the rate in a few milliseconds, to about 0.01% however busy the host is. */
unsigned long tsc_khz(void);
