/* SPDX-License-Identifier: MIT */
/* QEMU's machine protocol, as far as snapshots need it. Each call waits for its answer. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Makes the monitor on @socket accept commands. */
bool monitor_open(int socket, GError **error);

/* Runs a command. @arguments are the members of a JSON object, and may be empty. */
bool monitor_run(int socket, const char *command, const char *arguments, GError **error);

/* Waits for the event of that name. */
bool monitor_wait(int socket, const char *event, GError **error);
