// SPDX-License-Identifier: MIT
/* The first process of a guest: sets the machine up, runs one command and reports its end. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/guest/init/init.h"

static char *plan;
static size_t plan_size;

static void read_plan(void)
{
	int fd = open("/" PLAN_FILE, O_RDONLY);
	struct stat st;

	if (fd < 0 || fstat(fd, &st))
		fail("cannot open the plan: %m");
	plan_size = st.st_size;
	plan = mmap(NULL, plan_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (plan == MAP_FAILED)
		fail("cannot read the plan: %m");
	close(fd);
}

char **plan_values(enum plan_tag tag)
{
	/* A record takes two bytes at the least. */
	char **values = calloc(plan_size / 2 + 1, sizeof(*values));
	size_t count = 0;

	if (!values)
		fail("out of memory");
	for (char *record = plan; record < plan + plan_size; record += strlen(record) + 1) {
		if (record[0] == (char)tag)
			values[count++] = record + 1;
	}
	return values;
}

int main(void)
{
	unsigned char exit_code;

	if (getpid() != 1) {
		fputs("This program is the first process of a guest. Try 'gttcheck exec'.\n",
		      stderr);
		return 2;
	}

	read_plan();
	mount_kernel_filesystems();
	load_modules(PLAN_EARLY_MODULE);
	channel_open();
	start_gpu();
	enter_host_root();

	exit_code = run_command();
	channel_send(FRAME_EXIT, &exit_code, 1);

	/* The host pulls the plug, which is quicker than any shutdown. */
	for (;;)
		pause();
}
