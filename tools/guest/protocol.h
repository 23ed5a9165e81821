/* SPDX-License-Identifier: MIT */
/* What the launcher on the host and the first process of a guest agree on. */
#pragma once

#include <stdint.h>

/*
 * Orders tell init what to do: a sequence of NUL-terminated records, each a tag followed by a
 * value. The early modules' come in this file of the initramfs. The others differ from guest to
 * guest, so they come after FRAME_READY, where a snapshot is taken.
 */
#define BOOT_FILE "orders"

enum boot_tag {
	BOOT_EARLY_MODULE = 'm', /* a file that init or the driver needs; in load order */
	BOOT_MODULE_DIR = 'r',	 /* the host's folder that becomes /lib/modules/RELEASE */
	BOOT_GPU_MODULE = 'M',	 /* files there: the driver, the probe and any others */
	BOOT_TIME = 't',	 /* in microseconds since 1970 */
	BOOT_SEED = 'x',	 /* for the kernel's random numbers */
	BOOT_GGTT_OFFSET = 'g',	 /* where the GGTT lies in BAR0 */
	BOOT_IOMMU_DOMAIN = 'd', /* the type of domain to move the GPU to, if any */
	BOOT_SCREEN = 's',	 /* WIDTHxHEIGHT of firmware's framebuffer, if this is a laptop */
	BOOT_OUT_DIR = 'o',
	BOOT_WORK_DIR = 'w',
	BOOT_ARGUMENT = 'a',
	BOOT_ENVIRONMENT = 'e',
};

/* The mount tags of the two 9p exports. */
#define EXPORT_HOST "host"
#define EXPORT_OUT  "out"

/* PCI slots on bus 0. */
#define SLOT_GPU  "02"
#define SLOT_GGTT "05"

/* Both directions of the guest's one virtio serial port carry frames: a header, then data. */
enum frame_type {
	FRAME_READY,   /* for the orders, which come as an input of their own */
	FRAME_STARTED, /* the command is about to run */
	FRAME_STDIN,   /* to the guest; an empty one is the end of the input */
	FRAME_STDOUT,
	FRAME_STDERR,
	FRAME_EXIT,   /* the command's exit code, in one byte */
	FRAME_FAILED, /* why the command cannot run, as text */
};

#define FRAME_MAX_DATA 16384

struct frame {
	uint32_t type;
	uint32_t size;
	char data[FRAME_MAX_DATA];
};

#define FRAME_HEADER_SIZE (2 * sizeof(uint32_t))
