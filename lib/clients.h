/* SPDX-License-Identifier: MIT */
/* Internal. Who else uses the GPU, or the sound that it carries. */
#pragma once

#include "lib/device.h"

/* Says which other program has the GPU open, and what to do about it; or returns NULL. */
const char *gtt_company(const struct gtt_device *dev);

/* The same from the text of debugfs's "clients", which this cuts up. */
const char *gtt_company_among(char *clients);

/* Skip, with that message, unless this program is the GPU's only client. */
void gtt_require_alone(const struct gtt_device *dev);

/*
 * Take Intel's audio controllers from their driver, which holds on to i915 for HDMI's sake, until
 * gtt_settings_restore(). Skips if a program is using them.
 */
void gtt_release_audio(void);
