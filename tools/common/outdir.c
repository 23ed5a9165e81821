// SPDX-License-Identifier: MIT
/* Choosing, making and locking an output folder. */
#include "tools/common/outdir.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/file.h"

#define DEFAULT_PARENT "gttcheck-results"
#define LATEST_LINK    DEFAULT_PARENT "/latest"

static bool make_default(struct outdir *dir, const char *command, GError **error)
{
	g_autoptr(GDateTime) now = g_date_time_new_now_local();
	g_autofree char *stamp = g_date_time_format(now, "%Y%m%d-%H%M%S");
	g_autofree char *stem = g_strdup_printf(DEFAULT_PARENT "/%s-%s", command, stamp);

	dir->path = g_strdup(stem);
	if (g_mkdir_with_parents(DEFAULT_PARENT, 0777))
		return fail_input(error, "cannot make %s here: %s; choose a folder with --out",
				  DEFAULT_PARENT, g_strerror(errno));

	for (int attempt = 2; mkdir(dir->path, 0777); attempt++) {
		if (errno != EEXIST)
			return fail_errno(error, "cannot make %s", dir->path);
		g_free(dir->path);
		dir->path = g_strdup_printf("%s-%d", stem, attempt);
	}
	dir->made = true;

	/* The link is a convenience, which some file systems cannot offer. */
	if (g_file_test(LATEST_LINK, G_FILE_TEST_IS_SYMLINK))
		unlink(LATEST_LINK);
	if (symlink(dir->path + strlen(DEFAULT_PARENT "/"), LATEST_LINK))
		g_debug("no link to %s: %s", dir->path, g_strerror(errno));
	return true;
}

static bool make_named(struct outdir *dir, const char *path, GError **error)
{
	dir->path = g_strdup(path);
	dir->made = !g_file_test(path, G_FILE_TEST_EXISTS);
	if (!g_mkdir_with_parents(path, 0777) && !access(path, W_OK | X_OK))
		return true;
	if (errno == ENOSPC || errno == EDQUOT)
		return fail_errno(error, "cannot make %s", path);
	return fail_input(error, "cannot write to the folder '%s': %s", path, g_strerror(errno));
}

static bool lock(struct outdir *dir, GError **error)
{
	dir->lock = open(dir->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (dir->lock < 0)
		return fail_errno(error, "cannot open %s", dir->path);
	/* A file system that has no locks is still good for results. */
	if (flock(dir->lock, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK) {
		dir->made = false;
		return fail_input(error, "another gttcheck is writing to %s", dir->path);
	}
	return true;
}

static bool make_room(struct outdir *dir, const char *const *products, bool overwrite,
		      GError **error)
{
	for (; products && *products; products++) {
		g_autofree char *path = g_build_filename(dir->path, *products, NULL);
		struct stat status;

		if (lstat(path, &status))
			continue;
		if (!overwrite)
			return fail_input(error,
					  "%s holds an earlier run (%s); choose another folder "
					  "with --out, or replace the run with --overwrite",
					  dir->path, *products);
		if (!file_remove_tree(path, error))
			return false;
	}
	return true;
}

struct outdir *outdir_open(const char *path, const char *command, const char *const *products,
			   bool overwrite, GError **error)
{
	g_autoptr(OutDir) dir = g_new0(struct outdir, 1);

	dir->lock = -1;
	if (!(path ? make_named(dir, path, error) : make_default(dir, command, error)) ||
	    !lock(dir, error) || !make_room(dir, products, overwrite, error))
		return NULL;
	return g_steal_pointer(&dir);
}

void outdir_close(struct outdir *dir)
{
	if (dir->made && !rmdir(dir->path) && g_str_has_prefix(dir->path, DEFAULT_PARENT "/")) {
		if (!g_file_test(LATEST_LINK, G_FILE_TEST_EXISTS))
			unlink(LATEST_LINK);
		rmdir(DEFAULT_PARENT);
	}
	if (dir->lock >= 0)
		close(dir->lock);
	g_free(dir->path);
	g_free(dir);
}
