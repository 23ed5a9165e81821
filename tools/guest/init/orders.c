// SPDX-License-Identifier: MIT
/* Collects the launcher's orders, from the initramfs and then from the host. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/guest/init/init.h"

static char *orders;
static size_t orders_size;
static struct frame frame;

static void append(const char *bytes, size_t size)
{
	char *grown = realloc(orders, orders_size + size);

	if (!grown)
		fail("out of memory");
	orders = grown;
	memcpy(orders + orders_size, bytes, size);
	orders_size += size;
}

void orders_read(void)
{
	int fd = open("/" BOOT_FILE, O_RDONLY | O_CLOEXEC);
	ssize_t got;

	if (fd < 0)
		fail("cannot open the orders: %m");
	while ((got = read(fd, frame.data, sizeof(frame.data))) > 0)
		append(frame.data, got);
	close(fd);
}

void orders_receive(void)
{
	channel_send(FRAME_READY, "", 0);
	for (;;) {
		if (!channel_receive(&frame))
			fail("the orders did not come");
		if (!frame.size)
			return;
		append(frame.data, frame.size);
	}
}

char **boot_values(enum boot_tag tag)
{
	/* A record takes two bytes at the least. */
	char **values = calloc(orders_size / 2 + 1, sizeof(*values));
	size_t count = 0;

	if (!values)
		fail("out of memory");
	for (char *record = orders; record < orders + orders_size; record += strlen(record) + 1) {
		if (record[0] == (char)tag)
			values[count++] = record + 1;
	}
	return values;
}
