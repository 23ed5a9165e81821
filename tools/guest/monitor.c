// SPDX-License-Identifier: MIT
/* QEMU sends one JSON object on each line, and its first key tells an answer from an event. */
#include "tools/guest/monitor.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "tools/common/error.h"

#define PATIENCE_MS 60000

static bool read_line(int socket, GString *line, GError **error)
{
	g_string_truncate(line, 0);
	for (;;) {
		int ready = poll(&(struct pollfd){ socket, POLLIN }, 1, PATIENCE_MS);
		char byte;

		if (ready < 0 && errno == EINTR)
			continue;
		if (ready <= 0 || recv(socket, &byte, 1, 0) != 1)
			return fail_unable(error, "QEMU does not answer");
		if (byte == '\n')
			return true;
		g_string_append_c(line, byte);
	}
}

bool monitor_run(int socket, const char *command, const char *arguments, GError **error)
{
	g_autoptr(GString) line = g_string_new(NULL);

	g_string_printf(line, "{\"execute\": \"%s\", \"arguments\": {%s}}\n", command, arguments);
	if (send(socket, line->str, line->len, MSG_NOSIGNAL) != (ssize_t)line->len)
		return fail_errno(error, "cannot reach QEMU's monitor");

	while (read_line(socket, line, error)) {
		if (g_str_has_prefix(line->str, "{\"return\""))
			return true;
		if (g_str_has_prefix(line->str, "{\"error\""))
			return fail_unable(error, "QEMU refuses %s: %s", command,
					   g_strchomp(line->str));
	}
	return false;
}

bool monitor_open(int socket, GError **error)
{
	return monitor_run(socket, "qmp_capabilities", "", error);
}

bool monitor_wait(int socket, const char *event, GError **error)
{
	g_autofree char *member = g_strdup_printf("\"event\": \"%s\"", event);
	g_autoptr(GString) line = g_string_new(NULL);

	while (read_line(socket, line, error)) {
		if (strstr(line->str, member))
			return true;
	}
	return false;
}
