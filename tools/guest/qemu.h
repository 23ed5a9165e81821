/* SPDX-License-Identifier: MIT */
/* All that we know about QEMU: which one will do, and the machine that we ask it for. */
#pragma once

#include "tools/guest/parts.h"

/* The low RAM and two banks. */
#define RAM_PARTS 3

enum start {
	START_KERNEL,
	START_INCOMING, /* with no kernel, for a snapshot */
};

/* The descriptors that QEMU starts with. */
enum qemu_fd {
	FD_PROXY = 3,
	FD_RAM,
	FD_GGTT = FD_RAM + RAM_PARTS,
	FD_DEVICES,
	FD_INCOMING,
	FD_MONITOR,
	FD_INITRAMFS,
	FD_SWAP,
	FD_CONSOLE,
	FD_CHANNEL,
	/* For the simulator, inside it. */
	FD_SIM_LIBRARY,
	FD_SIM_PROXY,
	FD_SIM_LOG,
	FD_SIM_COUNTERS,
	FD_END,
};

/*
 * Returns the path of a QEMU that can attach the simulator, or NULL with @error set. Sets @name to
 * the likes of "QEMU 7.2.19". Both strings last.
 */
const char *qemu_find(const char **name, GError **error);

uint64_t qemu_ram_bytes(unsigned int part);

/* Returns QEMU's command line, for g_strfreev(). @out_dir is an absolute path, or NULL. */
char **qemu_argv(const struct parts *parts, const struct program *program, const char *out_dir,
		 enum start start);

/* Measures the rate of this machine's TSC, which is also a guest's, to the nearest MHz. */
unsigned long tsc_khz(void);
