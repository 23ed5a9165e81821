/* SPDX-License-Identifier: MIT */
/* Starts QEMU, with the simulator in it. */
#pragma once

#include "tools/guest/guest.h"
#include "tools/guest/snapshot.h"

/* Our ends of the sockets that it writes to. */
enum guest_socket {
	SOCKET_CHANNEL,
	SOCKET_CONSOLE,
	SOCKET_QEMU,
	SOCKET_SIMULATOR,
	SOCKET_COUNT
};

struct process {
	GPid pid;		   /* 0 if not started */
	int sockets[SOCKET_COUNT]; /* -1 if not open */
	const char *qemu_name;
	struct machine machine;
	bool restored;	     /* from a snapshot, and so past FRAME_READY */
	GChecksum *snapshot; /* the key to save it under, or NULL */
	GString *orders;
	int orders_file;
};

/* Fills in @process. Even after a failure, the caller must call process_clear(). */
bool process_start(struct process *process, const struct program *program, GError **error);

/* For a guest that is ready: saves its snapshot if need be, and returns a file with its orders. */
int process_prepare_orders(struct process *process, GError **error);

/* Kills QEMU unless @pid is 0, and releases everything. */
void process_clear(struct process *process);
