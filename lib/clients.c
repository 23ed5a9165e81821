// SPDX-License-Identifier: MIT
/* Other users of the GPU and of its audio. */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/check.h"
#include "lib/clients.h"
#include "lib/file.h"

/* In debugfs's "clients", the command name is padded to this width, and may hold spaces. */
#define NAME_COLUMNS 20

#define SOUND_DEVICES "/dev/snd/"

const char *gtt_company_among(char *clients)
{
	char *own_name = gtt_file_read("/proc/self/comm");
	char *rest = clients, *line;
	static char message[128];

	/* Below a heading, each line starts with the command name, which our forks share. */
	message[0] = '\0';
	strsep(&rest, "\n");
	while (own_name && !message[0] && (line = strsep(&rest, "\n"))) {
		const char *name = line + strspn(line, " ");

		if (strlen(line) <= NAME_COLUMNS)
			continue;
		line[NAME_COLUMNS] = '\0';
		if (strcmp(name, own_name) != 0)
			snprintf(message, sizeof(message),
				 "%.20s (process %ld) has the GPU open; stop it first", name,
				 strtol(line + NAME_COLUMNS + 1, NULL, 10));
	}
	free(own_name);
	return message[0] ? message : NULL;
}

const char *gtt_company(const struct gtt_device *dev)
{
	char *clients = gtt_debugfs_read(dev, "clients");
	const char *company = gtt_company_among(clients);

	free(clients);
	return company;
}

void gtt_require_alone(const struct gtt_device *dev)
{
	const char *company = gtt_company(dev);

	gtt_require(!company, "this is invasive, and %s", company);
}

/* The driver would wait, uninterruptibly, until such a program closes the device. */
static void require_silence(void)
{
	char target[sizeof(SOUND_DEVICES)] = "";
	glob_t files = { 0 };

	glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++) {
		long pid = strtol(files.gl_pathv[i] + strlen("/proc/"), NULL, 10);

		if (readlink(files.gl_pathv[i], target, strlen(SOUND_DEVICES)) ==
			    (ssize_t)strlen(SOUND_DEVICES) &&
		    !strcmp(target, SOUND_DEVICES))
			gtt_skip("the audio driver holds i915, and %s (process %ld) is using it",
				 gtt_file_read("/proc/%ld/comm", pid) ?: "a program", pid);
	}
	globfree(&files);
}

static void release_controller(const char *device)
{
	char path[PATH_MAX], *driver;

	snprintf(path, sizeof(path), "%s/driver", device);
	driver = realpath(path, NULL);
	if (!driver)
		return;
	require_silence();
	snprintf(path, sizeof(path), "%s/bind", driver);
	gtt_setting_undo_by(path, basename(device));
	snprintf(path, sizeof(path), "%s/unbind", driver);
	gtt_set_up(!__gtt_file_write(path, basename(device)), "cannot write to %s", path);
	free(driver);
}

void gtt_release_audio(void)
{
	glob_t devices = { 0 };

	/* Only the chipset's own controllers, on bus 0, talk to i915. */
	glob("/sys/bus/pci/devices/0000:00:*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++)
		if (gtt_file_has(devices.gl_pathv[i], "class", "0x0403"))
			release_controller(devices.gl_pathv[i]);
	globfree(&devices);
}
