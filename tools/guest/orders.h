/* SPDX-License-Identifier: MIT */
/* Writes the orders for a guest's init; protocol.h has their format. */
#pragma once

#include "tools/guest/parts.h"

/* Those for the initramfs. */
GString *orders_for_boot(const struct parts *parts);

/* Those that run @program. @out_dir is its folder as an absolute path, or NULL. */
GString *orders_for_program(const struct parts *parts, const struct program *program,
			    const char *out_dir);

/* Adds the time and a random seed, since the guest may have been in a snapshot for days. */
void orders_add_present(GString *orders);
