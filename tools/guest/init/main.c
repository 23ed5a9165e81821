// SPDX-License-Identifier: MIT
/* The first process of a guest: sets the machine up, runs one command and reports its end. */
#include <fcntl.h>
#include <linux/random.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <unistd.h>

#include "tools/guest/init/init.h"

#define US_PER_SECOND 1000000

/* Guests that come from one snapshot would otherwise share its time and its random numbers. */
static void catch_up(void)
{
	const char *seed = boot_values(BOOT_SEED)[0];
	long long now = strtoll(boot_values(BOOT_TIME)[0], NULL, 10);
	int random = open("/dev/urandom", O_WRONLY | O_CLOEXEC);

	if (settimeofday(&(struct timeval){ now / US_PER_SECOND, now % US_PER_SECOND }, NULL))
		fail("cannot set the time: %m");
	if (random < 0 || write(random, seed, strlen(seed)) < 0)
		fail("cannot seed the random numbers: %m");
	/* This fails only if the generator has not started, and then it takes the seed later. */
	ioctl(random, RNDRESEEDCRNG);
	close(random);
}

int main(void)
{
	unsigned char exit_code;

	if (getpid() != 1) {
		fputs("This program is the first process of a guest. Try 'gttcheck exec'.\n",
		      stderr);
		return 2;
	}

	orders_read();
	mount_kernel_filesystems();
	load_modules("/", BOOT_EARLY_MODULE);
	channel_open();
	remember_gpu();

	/* A snapshot is taken here. */
	orders_receive();
	catch_up();
	mount_host();
	start_gpu();
	set_up_laptop();
	enter_host_root();

	exit_code = run_command();
	channel_send(FRAME_EXIT, &exit_code, 1);

	/* The host pulls the plug, which is quicker than any shutdown. */
	for (;;)
		pause();
}
