// SPDX-License-Identifier: MIT
/* The guest's end of the virtio serial port that leads to the launcher. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/guest/init/init.h"

#define PORT_WAIT_MS 30000

static int port = -1;

void channel_open(void)
{
	/* The driver adds the port from a work item, under a name that counts virtio devices. */
	for (int waited = 0; port < 0; waited++) {
		glob_t found;

		if (!glob("/dev/vport*", 0, NULL, &found))
			port = open(found.gl_pathv[0], O_RDWR | O_CLOEXEC);
		globfree(&found);
		if (port < 0 && waited == PORT_WAIT_MS)
			fail("the virtio serial port did not appear");
		if (port < 0)
			usleep(1000);
	}
}

void channel_send(enum frame_type type, const void *data, size_t size)
{
	static struct frame frame;
	const char *next = (const char *)&frame;
	size_t left = FRAME_HEADER_SIZE + size;

	frame.type = type;
	frame.size = size;
	memcpy(frame.data, data, size);
	while (left) {
		ssize_t written = write(port, next, left);

		if (written < 0 && errno == EINTR)
			continue;
		if (written < 0) {
			perror("gttcheck-init: cannot write to the host");
			exit(EXIT_FAILURE);
		}
		next += written;
		left -= written;
	}
}

static bool receive(char *buffer, size_t size)
{
	while (size) {
		ssize_t got = read(port, buffer, size);

		if (got < 0 && errno == EINTR)
			continue;
		if (got <= 0)
			return false;
		buffer += got;
		size -= got;
	}
	return true;
}

bool channel_receive(struct frame *frame)
{
	return receive((char *)frame, FRAME_HEADER_SIZE) && frame->size <= FRAME_MAX_DATA &&
	       receive(frame->data, frame->size);
}

void fail(const char *format, ...)
{
	char message[FRAME_MAX_DATA];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);

	if (port < 0) {
		/* The kernel panics when init exits, and the launcher then shows the console. */
		fprintf(stderr, "gttcheck-init: %s\n", message);
		exit(EXIT_FAILURE);
	}
	channel_send(FRAME_FAILED, message, strlen(message));
	for (;;)
		pause();
}
