// SPDX-License-Identifier: MIT
/* Runs in a Gen8 guest: points a GGTT entry where VT-d maps nothing, and reads through it. */
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define DEVICE	       "/sys/bus/pci/devices/0000:00:02.0/"
#define PAGE	       4096
#define GGTT_OFFSET    (8 << 20)
#define UNUSED_ADDRESS (128 << 20)
#define STRAY_ENTRY    UINT64_C(0x1234567001)

static volatile uint64_t *map_page(const char *path, off_t offset)
{
	int fd = open(path, O_RDWR);
	void *page = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);

	if (page == MAP_FAILED)
		err(EXIT_FAILURE, "%s", path);
	return page;
}

int main(void)
{
	if (!getenv("GTTCHECK_SIMULATED"))
		errx(EXIT_FAILURE, "this damages the GGTT, and runs only in a guest");

	*map_page(DEVICE "resource0", GGTT_OFFSET + UNUSED_ADDRESS / PAGE * sizeof(uint64_t)) =
		STRAY_ENTRY;
	(void)*map_page(DEVICE "resource2_wc", UNUSED_ADDRESS);

	/* The fault is reported by an interrupt. */
	usleep(300000);
	return EXIT_SUCCESS;
}
