// SPDX-License-Identifier: MIT
/* Packs the initramfs anew for each boot, which takes milliseconds and leaves no file behind. */
#include "tools/guest/parts.h"

#include <archive.h>
#include <archive_entry.h>

#include "tools/common/error.h"
#include "tools/guest/orders.h"
#include "tools/guest/protocol.h"
#include "tools/common/paths.h"

static bool add(struct archive *cpio, const char *name, const char *data, size_t size,
		GError **error)
{
	struct archive_entry *entry = archive_entry_new();
	bool written;

	archive_entry_set_pathname(entry, name);
	archive_entry_set_mode(entry, AE_IFREG | 0755);
	archive_entry_set_nlink(entry, 1);
	archive_entry_set_size(entry, size);

	written = archive_write_header(cpio, entry) >= ARCHIVE_WARN &&
		  archive_write_data(cpio, data, size) == (la_ssize_t)size;
	archive_entry_free(entry);
	return written ||
	       fail_unable(error, "cannot write the initramfs: %s", archive_error_string(cpio));
}

static bool add_file(struct archive *cpio, const char *name, const char *path, GError **error)
{
	g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, error);

	return file && add(cpio, name, g_mapped_file_get_contents(file),
			   g_mapped_file_get_length(file), error);
}

static bool add_early_modules(struct archive *cpio, const struct modules *modules, GError **error)
{
	for (char **name = modules->early; *name; name++) {
		g_autofree char *path = g_build_filename(modules->folder, *name, NULL);

		if (!add_file(cpio, *name, path, error))
			return false;
	}
	return true;
}

bool initramfs_write(int fd, const struct parts *parts, GError **error)
{
	g_autoptr(GString) orders = orders_for_boot(parts);
	struct archive *cpio = archive_write_new();
	bool written;

	archive_write_set_format_cpio_newc(cpio);
	archive_write_open_fd(cpio, fd);
	written = add_file(cpio, "init", path_of(PATH_GUEST_INIT), error) &&
		  add_early_modules(cpio, parts->modules, error) &&
		  add(cpio, BOOT_FILE, orders->str, orders->len, error);
	if (archive_write_free(cpio) != ARCHIVE_OK && written)
		return fail_unable(error, "cannot write the initramfs");
	return written;
}
