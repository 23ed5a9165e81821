/* SPDX-License-Identifier: MIT */
/* Starts QEMU and the simulator, joined to each other and to us. */
#pragma once

#include "tools/guest/guest.h"

enum launch_process {
	PROCESS_QEMU,
	PROCESS_SIMULATOR,
	PROCESS_COUNT
};

/* Our ends of the sockets that the two processes write to. */
enum launch_socket {
	SOCKET_CHANNEL,
	SOCKET_CONSOLE,
	SOCKET_QEMU,
	SOCKET_SIMULATOR,
	SOCKET_COUNT
};

struct launch {
	GPid pids[PROCESS_COUNT];  /* 0 if not started */
	int sockets[SOCKET_COUNT]; /* -1 if not open */
};

/* Fills in @launch. Even after a failure, the caller ends and closes what it holds. */
bool launch_guest(struct launch *launch, const struct guest_config *config, GError **error);
