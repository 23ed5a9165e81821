// SPDX-License-Identifier: MIT
/* Facts about the machine, and the check of its health after every subtest. */
#include "tools/runner/executor/health.h"

#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/clients.h"
#include "lib/file.h"
#include "lib/gpu.h"
#include "tools/runner/executor/recorder.h"
#include "tools/runner/records.h"

#define TAINT_MACHINE_CHECK (1 << 4)
#define TAINT_BAD_PAGE	    (1 << 5)
#define TAINT_DIE	    (1 << 7)
#define TAINT_WARN	    (1 << 9)
#define TAINT_FATAL	    (TAINT_MACHINE_CHECK | TAINT_BAD_PAGE | TAINT_DIE)

#define TAINTS_FILE "/proc/sys/kernel/tainted"
#define UNREADABLE  (-1)

static struct gtt_gpu gpu;

/* Reads the number in a small file. This runs after every subtest, so it keeps clear of stdio. */
static long read_number(const char *path)
{
	char text[32] = "";
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t size;

	if (fd < 0)
		return UNREADABLE;
	size = read(fd, text, sizeof(text) - 1);
	close(fd);
	return size > 0 ? strtol(text, NULL, 10) : UNREADABLE;
}

void health_record_facts(const char *wanted_uname)
{
	char *boot_id = gtt_file_read(BOOT_ID_FILE);
	struct utsname names;
	char line[sizeof(names)];

	/* The host name stays out, since people share results. */
	uname(&names);
	snprintf(line, sizeof(line), "%s %s %s %s", names.sysname, names.release, names.version,
		 names.machine);
	if (wanted_uname && strcmp(line, wanted_uname) != 0)
		give_up("the run began on another kernel\n  then: %s\n  now:  %s", wanted_uname,
			line);
	if (!gtt_find_gpu(&gpu))
		give_up("%s", gpu.problem);

	record(RECORD_FACT, FACT_UNAME " %s", line);
	record(RECORD_FACT, FACT_KERNEL " %s", names.release);
	record(RECORD_FACT, FACT_DEVICE_ID " 0x%04x", gpu.device_id);
	record(RECORD_FACT, FACT_BOOT_ID " %s", boot_id ?: "unknown");
	free(boot_id);
}

static long read_wedged(void)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/i915_wedged", gpu.debugfs);
	return read_number(path);
}

static bool is_driver_loaded(void)
{
	return !access("/sys/module/i915", F_OK);
}

const char *health_check(bool may_unload)
{
	static long first_taints = UNREADABLE;
	long taints = read_number(TAINTS_FILE);
	long wedged;

	if (first_taints == UNREADABLE)
		first_taints = taints;
	if (taints & ~first_taints & TAINT_FATAL)
		return "the kernel oopsed or found its memory corrupt";

	wedged = read_wedged();
	if (wedged == UNREADABLE) {
		/* There is no debugfs, or the driver has gone or has another number now. */
		if (!gtt_find_gpu(&gpu))
			return may_unload && !is_driver_loaded() ? NULL :
								   "i915 no longer drives the GPU";
		wedged = read_wedged();
	}
	return wedged > 0 ? "the GPU is wedged" : NULL;
}

bool health_kernel_has_warned(void)
{
	return read_number(TAINTS_FILE) & TAINT_WARN;
}

void health_require_alone(void)
{
	char *clients = gtt_file_read("%s/clients", gpu.debugfs);
	const char *company = clients ? gtt_company_among(clients) : NULL;

	if (!clients)
		give_up("IGT needs root and debugfs: cannot read %s/clients: %m", gpu.debugfs);
	if (company)
		give_up("IGT needs the GPU to itself, and %s", company);
	free(clients);
}

void health_restore_driver(void)
{
	pid_t pid;

	if (!is_driver_loaded() && !posix_spawnp(&pid, "modprobe", NULL, NULL,
						 (char *[]){ "modprobe", "i915", NULL }, environ))
		waitpid(pid, NULL, 0);
}

void health_show_blocked_tasks(void)
{
	int fd = open("/proc/sysrq-trigger", O_WRONLY | O_CLOEXEC);

	if (fd >= 0) {
		dprintf(fd, "w");
		close(fd);
	}
}
