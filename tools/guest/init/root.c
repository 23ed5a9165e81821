// SPDX-License-Identifier: MIT
/* The guest's file systems: the host's files, read-only, with the guest's own mounted on top. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "tools/guest/init/init.h"

/* Places in the initramfs. */
#define HOST	 "/host"
#define LAYERS	 "/layers"
#define NEW_ROOT "/new"

#define OPTIONS_9P "trans=virtio,version=9p2000.L,msize=512000"

static void make_folders(const char *path)
{
	char partial[PATH_MAX];

	snprintf(partial, sizeof(partial), "%s/", path);
	for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		if (mkdir(partial, 0755) && errno != EEXIST)
			fail("cannot create %s in the guest: %m", partial);
		*slash = '/';
	}
}

static void mount_at(const char *path, const char *source, const char *type, unsigned long flags,
		     const char *options)
{
	if (access(path, F_OK))
		make_folders(path);
	if (mount(source, path, type, flags, options))
		fail("cannot mount %s on %s in the guest: %m", source, path);
}

static void mount_new(const char *path, const char *type)
{
	mount_at(path, type, type, 0, NULL);
}

/* Shows @lower at @path, beneath a layer in RAM that takes all changes. */
static void mount_layered(const char *path, const char *lower, const char *name, mode_t mode)
{
	char upper[64], work[64], options[256];

	snprintf(upper, sizeof(upper), LAYERS "/%s", name);
	snprintf(work, sizeof(work), LAYERS "/%s.work", name);
	make_folders(upper);
	make_folders(work);
	chmod(upper, mode);

	snprintf(options, sizeof(options), "lowerdir=%s,upperdir=%s,workdir=%s", lower, upper,
		 work);
	mount_at(path, "overlay", "overlay", 0, options);
}

void mount_kernel_filesystems(void)
{
	mount_new("/dev", "devtmpfs");
	mount_new("/proc", "proc");
	mount_new("/sys", "sysfs");
}

void mount_host(void)
{
	char modules[PATH_MAX];

	/* The cache dies with the guest, so the next one sees the host's files afresh. */
	mount_at(HOST, EXPORT_HOST, "9p", MS_RDONLY, OPTIONS_9P ",cache=loose");
	snprintf(modules, sizeof(modules), HOST "%s", boot_values(BOOT_MODULE_DIR)[0]);
	mount_at(MODULE_DIR, modules, NULL, MS_BIND, NULL);
}

static void switch_root(void)
{
	char modules[PATH_MAX];
	struct utsname system;

	uname(&system);
	snprintf(modules, sizeof(modules), NEW_ROOT "/lib/modules/%s", system.release);
	mount_new(LAYERS, "tmpfs");

	/* The root's layer is only there to hold mount points that the host lacks. */
	mount_layered(NEW_ROOT, HOST, "root", 0755);
	mount_layered(NEW_ROOT "/tmp", HOST "/tmp", "tmp", 01777);
	mount_new(NEW_ROOT "/lib/modules", "tmpfs");
	mount_layered(modules, MODULE_DIR, "modules", 0755);
	mount_at(NEW_ROOT "/dev", "/dev", NULL, MS_MOVE, NULL);
	mount_at(NEW_ROOT "/proc", "/proc", NULL, MS_MOVE, NULL);
	mount_at(NEW_ROOT "/sys", "/sys", NULL, MS_MOVE, NULL);

	if (chdir(NEW_ROOT) || mount(".", "/", NULL, MS_MOVE, NULL) || chroot("."))
		fail("cannot enter the host's root: %m");
}

static void populate_dev(void)
{
	static const char *const links[][2] = {
		{ "/proc/self/fd", "/dev/fd" },
		{ "/proc/self/fd/0", "/dev/stdin" },
		{ "/proc/self/fd/1", "/dev/stdout" },
		{ "/proc/self/fd/2", "/dev/stderr" },
	};

	for (size_t i = 0; i < sizeof(links) / sizeof(links[0]); i++) {
		if (symlink(links[i][0], links[i][1]))
			fail("cannot create %s: %m", links[i][1]);
	}
	mount_new("/dev/shm", "tmpfs");
	mount_new("/dev/pts", "devpts");
}

void enter_host_root(void)
{
	const char *out_dir = boot_values(BOOT_OUT_DIR)[0];
	const char *work_dir = boot_values(BOOT_WORK_DIR)[0];

	switch_root();
	populate_dev();
	mount_new("/run", "tmpfs");
	mount_new("/sys/kernel/debug", "debugfs");
	if (!access("/sys/kernel/tracing", F_OK))
		mount_new("/sys/kernel/tracing", "tracefs");
	if (!access("/sys/fs/cgroup", F_OK))
		mount_new("/sys/fs/cgroup", "cgroup2");

	/* The host's module options are meant for the host's hardware. */
	mount_new("/etc/modprobe.d", "tmpfs");

	/* Uncached, so that what a write has returned from survives a panic. */
	if (out_dir)
		mount_at(out_dir, EXPORT_OUT, "9p", 0, OPTIONS_9P ",cache=none");

	if (mount(NULL, "/", NULL, MS_REMOUNT | MS_BIND | MS_RDONLY, NULL))
		fail("cannot make the root read-only: %m");
	if (chdir(work_dir))
		fail("the working directory, %s, is not visible in a guest: %m", work_dir);
}
