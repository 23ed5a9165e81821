/* SPDX-License-Identifier: MIT */
/*
 * A guest that has booted as far as FRAME_READY, saved in the cache for later guests to go on from.
 * Nothing has touched the GPU or the host's files by then, so neither is part of it.
 */
#pragma once

#include "tools/guest/qemu.h"

/* What a snapshot holds of a QEMU, and the way to ask for it. All are our own descriptors. */
struct machine {
	int ram[RAM_PARTS];
	int devices;  /* the file that QEMU saves their state in */
	int incoming; /* the socket that it loads it from */
	int monitor;
};

/* Returns the key of the snapshot that suits @program, or NULL if its guest must boot. */
GChecksum *snapshot_key(const struct parts *parts, const struct program *program);

/* Saves a running machine, unless the cache has @key already. It runs on in any case. */
bool snapshot_save(const struct machine *machine, GChecksum *key, GError **error);

/* Returns the folder of a saved snapshot, for g_free(), or NULL. */
char *snapshot_find(GChecksum *key);

/* Restores @folder into a new machine, of START_INCOMING, and waits until it runs. */
bool snapshot_restore(const struct machine *machine, const char *folder, GError **error);
