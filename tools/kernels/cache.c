// SPDX-License-Identifier: MIT
/* Cache entries: filled under a lock beside their final place, then renamed into it. */
#include "tools/kernels/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/common/paths.h"

#define KEY_DIGITS	  16
#define UNUSED_SECONDS	  (3L * 24 * 60 * 60)
#define UNFINISHED_SUFFIX ".new"

bool cache_save(const char *folder, const char *name, const char *text, GError **error)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);

	return file_save(path, text, -1, error);
}

char *cache_read(const char *folder, const char *name)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);
	char *text;

	return g_file_get_contents(path, &text, NULL, NULL) ? g_strstrip(text) : NULL;
}

GChecksum *cache_key_new(void)
{
	return g_checksum_new(G_CHECKSUM_SHA256);
}

void cache_key_add(GChecksum *key, const char *text)
{
	g_checksum_update(key, (const guchar *)text, strlen(text) + 1);
}

void cache_key_add_file(GChecksum *key, const char *path)
{
	struct stat st;

	cache_key_add(key, path);
	if (stat(path, &st))
		return;
	g_checksum_update(key, (const guchar *)&st.st_size, sizeof(st.st_size));
	g_checksum_update(key, (const guchar *)&st.st_mtim, sizeof(st.st_mtim));
	g_checksum_update(key, (const guchar *)&st.st_ctim, sizeof(st.st_ctim));
}

/* Returns a descriptor that holds the lock on everything in @folder, or -1. */
static int lock_folder(const char *folder, GError **error)
{
	int fd = -1;

	if (file_make_folder(folder, NULL))
		fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0) {
		fail_errno(error, "cannot create the cache %s (XDG_CACHE_HOME moves it)", folder);
		return -1;
	}
	while (flock(fd, LOCK_EX)) {
		if (errno != EINTR) {
			fail_errno(error, "cannot lock %s", folder);
			close(fd);
			return -1;
		}
	}
	return fd;
}

void cache_remove(const char *path)
{
	g_autofree char *doomed = g_strconcat(path, UNFINISHED_SUFFIX, NULL);

	if (!rename(path, doomed))
		file_remove_tree(doomed, NULL);
}

static time_t last_use(const char *path)
{
	struct stat st;

	return stat(path, &st) ? 0 : st.st_mtime;
}

void cache_keep_newest(const char *kind, unsigned int count)
{
	g_autofree char *folder = g_build_filename(path_of(PATH_CACHE), kind, NULL);
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
	const char *name;

	while (dir && (name = g_dir_read_name(dir))) {
		if (!strstr(name, UNFINISHED_SUFFIX))
			g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
	}
	while (paths->len > count) {
		unsigned int oldest = 0;

		for (unsigned int i = 1; i < paths->len; i++) {
			if (last_use(paths->pdata[i]) < last_use(paths->pdata[oldest]))
				oldest = i;
		}
		cache_remove(paths->pdata[oldest]);
		g_ptr_array_remove_index(paths, oldest);
	}
}

/* Clears away what interrupted runs have left and, if @expire, what nobody uses any more. */
static void tidy(const char *folder, bool expire)
{
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	const char *name;

	while (dir && (name = g_dir_read_name(dir))) {
		g_autofree char *path = g_build_filename(folder, name, NULL);

		if (strstr(name, UNFINISHED_SUFFIX))
			file_remove_tree(path, NULL);
		else if (expire && time(NULL) - last_use(path) > UNUSED_SECONDS)
			cache_remove(path);
	}
}

static bool make_entry(const char *path, int lock, cache_fill_fn fill, const void *data,
		       GError **error)
{
	/* A new name each time: the compiler of a killed run may still be writing to the last. */
	g_autofree char *unfinished = g_strconcat(path, UNFINISHED_SUFFIX "XXXXXX", NULL);

	if (!g_mkdtemp_full(unfinished, 0755))
		return fail_errno(error, "cannot create %s", unfinished);

	if (fill(unfinished, data, error)) {
		/* After a power cut, the name must not be there without the data. */
		if (!syncfs(lock) && !rename(unfinished, path))
			return true;
		fail_errno(error, "cannot save %s", path);
	}
	file_remove_tree(unfinished, NULL);
	return false;
}

/* Tells whether an entry exists, and if so records its use. */
static bool use(const char *path)
{
	if (!g_file_test(path, G_FILE_TEST_IS_DIR))
		return false;
	utimensat(AT_FDCWD, path, NULL, 0);
	return true;
}

static char *get(const char *kind, const char *name, bool expire, cache_fill_fn fill,
		 const void *data, GError **error)
{
	g_autofree char *folder = g_build_filename(path_of(PATH_CACHE), kind, NULL);
	g_autofree char *path = g_build_filename(folder, name, NULL);
	bool present;
	int lock;

	if (use(path))
		return g_steal_pointer(&path);

	lock = lock_folder(folder, error);
	if (lock < 0)
		return NULL;
	tidy(folder, expire);
	present = use(path) || make_entry(path, lock, fill, data, error);
	close(lock);
	return present ? g_steal_pointer(&path) : NULL;
}

char *cache_get(const char *kind, const char *name, cache_fill_fn fill, const void *data,
		GError **error)
{
	return get(kind, name, false, fill, data, error);
}

char *cache_get_keyed(const char *kind, GChecksum *key, cache_fill_fn fill, const void *data,
		      GError **error)
{
	g_autofree char *name = g_strndup(g_checksum_get_string(key), KEY_DIGITS);

	return get(kind, name, true, fill, data, error);
}

char *cache_find_keyed(const char *kind, GChecksum *key)
{
	g_autofree char *path = g_strdup_printf("%s/%s/%.*s", path_of(PATH_CACHE), kind, KEY_DIGITS,
						g_checksum_get_string(key));

	return use(path) ? g_steal_pointer(&path) : NULL;
}
