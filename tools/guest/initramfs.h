/* SPDX-License-Identifier: MIT */
/* A guest's initramfs: init, the modules, and the plan of what to run. */
#pragma once

#include "tools/guest/guest.h"
#include "tools/guest/machine.h"

/* Writes the archive to @fd. @out_dir is config->out_dir with no link in it, or NULL. */
bool initramfs_write(int fd, const struct machine *machine, const struct guest_config *config,
		     const char *out_dir, GError **error);
