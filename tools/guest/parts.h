/* SPDX-License-Identifier: MIT */
/* All that it takes to boot one kind of guest, checked and cached. */
#pragma once

#include <glib.h>
#include <stdint.h>

#include "tools/kernels/kernel.h"
#include "tools/kernels/modules.h"
#include "tools/target/program.h"

struct parts {
	const char *qemu;
	const char *qemu_name; /* with its version */
	struct kernel *kernel;
	struct modules *modules;

	/* From the simulator. */
	uint64_t ggtt_offset; /* in BAR0 */
	uint64_t ggtt_bytes;
	uint64_t stolen_base;
	uint64_t stolen_bytes;
	uint64_t address_bits;		      /* of the memory that the GPU can reach */
	uint64_t screen_width, screen_height; /* of a laptop's firmware */
};

/* Returns the parts for @target, fetching and building what the cache lacks. */
struct parts *parts_get(const struct target *target, GError **error);

void parts_free(struct parts *parts);

/* Returns the simulator's command line for @target, to be completed and ended by the caller. */
GStrvBuilder *parts_simulator_argv(const struct target *target);

/* Writes init and the early modules. */
bool initramfs_write(int fd, const struct parts *parts, GError **error);

typedef struct parts Parts;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Parts, parts_free)
