// SPDX-License-Identifier: MIT
/*
 * QEMU's migration would send gigabytes of unused RAM through a stream. We own the files behind
 * that RAM, so we copy what is in use, and ask QEMU for the devices alone, as Xen does. What it
 * writes is a migration stream, which a new QEMU takes like any other.
 */
#include "tools/guest/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/common/paths.h"
#include "tools/guest/monitor.h"
#include "tools/kernels/cache.h"

#define KIND	  "snapshots"
#define FILE_NAME "machine"
#define MAX_KEPT  12

#define PAGE_BYTES 4096

#define PART_DEVICES RAM_PARTS

/* The file is a series of these, each followed by its bytes: many of RAM, then one of devices. */
struct extent {
	uint64_t part, offset, bytes;
};

GChecksum *snapshot_key(const struct parts *parts, const struct program *program)
{
	g_auto(GStrv) argv = NULL;
	GChecksum *key;

	if (program->console_log || parts->modules->driver_is_built_in ||
	    g_getenv("GTTCHECK_COLD_BOOT"))
		return NULL;

	key = cache_key_new();
	argv = qemu_argv(parts, program, program->out_dir ? "anywhere" : NULL, START_KERNEL);
	for (char **word = argv; *word; word++)
		cache_key_add(key, *word);
	cache_key_add(key, program->target->sim);
	cache_key_add(key, parts->modules->early_digest);
	cache_key_add_file(key, parts->qemu);
	cache_key_add_file(key, parts->kernel->image);
	cache_key_add_file(key, path_of(PATH_GUEST_INIT));
	cache_key_add_file(key, path_of(PATH_SIM_LIBRARY));
	return key;
}

char *snapshot_find(GChecksum *key)
{
	return cache_find_keyed(KIND, key);
}

static bool write_extent(int file, struct extent extent, const char *contents)
{
	return file_write_all(file, &extent, sizeof(extent)) &&
	       file_write_all(file, contents + extent.offset, extent.bytes);
}

static bool is_zero_page(const char *page)
{
	static const char zeros[PAGE_BYTES];

	return !memcmp(page, zeros, PAGE_BYTES);
}

static bool write_used_pages(int file, unsigned int part, int ram, const char *contents)
{
	off_t at = 0;

	/* To read a hole through the mapping would fill it. */
	while ((at = lseek(ram, at, SEEK_DATA)) >= 0) {
		for (off_t hole = lseek(ram, at, SEEK_HOLE); at < hole;) {
			off_t start = at;

			while (at < hole && !is_zero_page(contents + at))
				at += PAGE_BYTES;
			if (at == start)
				at += PAGE_BYTES;
			else if (!write_extent(file, (struct extent){ part, start, at - start },
					       contents))
				return false;
		}
	}
	return errno == ENXIO;
}

static bool write_part(int file, unsigned int part, int source)
{
	off_t size = lseek(source, 0, SEEK_END);
	char *contents = mmap(NULL, size, PROT_READ, MAP_SHARED, source, 0);
	bool written;

	if (contents == MAP_FAILED)
		return false;
	if (part == PART_DEVICES)
		written = write_extent(file, (struct extent){ part, 0, size }, contents);
	else
		written = write_used_pages(file, part, source, contents);
	munmap(contents, size);
	return written;
}

static bool write_machine(const struct machine *machine, const char *path, GError **error)
{
	int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
	bool written = file >= 0;

	for (unsigned int part = 0; written && part < RAM_PARTS; part++)
		written = write_part(file, part, machine->ram[part]);
	written = written && write_part(file, PART_DEVICES, machine->devices);
	if (!written)
		fail_errno(error, "cannot write %s", path);
	if (file >= 0)
		close(file);
	return written;
}

static bool fill(const char *folder, const void *data, GError **error)
{
	g_autofree char *path = g_build_filename(folder, FILE_NAME, NULL);
	g_autofree char *arguments =
		g_strdup_printf("\"filename\": \"/proc/self/fd/%d\", \"live\": false", FD_DEVICES);
	const struct machine *machine = data;
	bool saved;

	if (!monitor_open(machine->monitor, error) ||
	    !monitor_run(machine->monitor, "stop", "", error))
		return false;
	saved = monitor_run(machine->monitor, "xen-save-devices-state", arguments, error) &&
		write_machine(machine, path, error);
	return monitor_run(machine->monitor, "cont", "", saved ? error : NULL) && saved;
}

bool snapshot_save(const struct machine *machine, GChecksum *key, GError **error)
{
	g_autofree char *folder = cache_get_keyed(KIND, key, fill, machine, error);

	if (folder)
		cache_keep_newest(KIND, MAX_KEPT);
	return folder != NULL;
}

/* Fills the RAM. Returns the devices' state, which comes last, or NULL if @next is no snapshot. */
static const char *copy_ram(const struct machine *machine, const char *next, size_t left,
			    size_t *device_bytes)
{
	struct extent extent;

	while (left > sizeof(extent)) {
		memcpy(&extent, next, sizeof(extent));
		next += sizeof(extent);
		left -= sizeof(extent);
		if (extent.part == PART_DEVICES && extent.bytes == left) {
			*device_bytes = left;
			return next;
		}
		if (extent.part >= RAM_PARTS || extent.bytes > left ||
		    pwrite(machine->ram[extent.part], next, extent.bytes, extent.offset) !=
			    (ssize_t)extent.bytes)
			break;
		next += extent.bytes;
		left -= extent.bytes;
	}
	return NULL;
}

bool snapshot_restore(const struct machine *machine, const char *folder, GError **error)
{
	g_autofree char *path = g_build_filename(folder, FILE_NAME, NULL);
	g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, error);
	const char *devices;
	size_t size;

	if (!file)
		return false;
	devices = copy_ram(machine, g_mapped_file_get_contents(file),
			   g_mapped_file_get_length(file), &size);
	if (!devices)
		return fail_unable(error, "%s is damaged", path);

	if (!monitor_open(machine->monitor, error))
		return false;
	if (send(machine->incoming, devices, size, MSG_NOSIGNAL) != (ssize_t)size)
		return fail_errno(error, "QEMU does not take it");
	shutdown(machine->incoming, SHUT_WR);
	return monitor_wait(machine->monitor, "RESUME", error);
}
