// SPDX-License-Identifier: MIT
/* Unpacks archives. It makes only folders and plain files, and none outside its own folder. */
#include "tools/common/packed.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/json.h"
#include "tools/common/text.h"

#define MAX_FILE_BYTES	MIB(1024)
#define MAX_TOTAL_BYTES MIB(4096)
#define MAX_MEMBERS	1000000
#define MAX_NESTING	2 /* CI systems hand out a tar inside a zip */
#define CHUNK_BYTES	65536

struct extraction {
	struct archive *archive;
	const char *folder;
	char *root; /* the path that all members have in common */
	unsigned int members, files;
	size_t bytes;
};

static char *temporary;

static struct archive *open_archive(const char *path)
{
	struct archive *archive = file_new_unpacker();

	archive_read_support_filter_lzma(archive);
	archive_read_support_format_7zip(archive);
	archive_read_support_format_tar(archive);
	archive_read_support_format_zip(archive);
	if (archive_read_open_filename(archive, path, CHUNK_BYTES) == ARCHIVE_OK)
		return archive;
	archive_read_free(archive);
	return NULL;
}

static bool is_archive(const char *path)
{
	struct archive *archive =
		g_file_test(path, G_FILE_TEST_IS_REGULAR) ? open_archive(path) : NULL;

	archive_read_free(archive);
	return archive;
}

static bool fail_damaged(struct archive *archive, GError **error)
{
	g_autofree char *cause = text_printable(archive_error_string(archive) ?: "no cause", -1);

	if (archive_read_has_encrypted_entries(archive) > 0)
		return fail_input(error, "the archive is encrypted; unpack it first");
	return fail_input(error, "the archive is damaged or cut short (%s)", cause);
}

/* Returns a member's place below @folder, or NULL for the metadata that macOS adds. */
static char *place_of(const char *folder, const char *name)
{
	g_autofree char *printable = text_printable(name, -1);
	g_auto(GStrv) parts = g_strsplit_set(printable, "/\\", -1);
	g_autoptr(GString) place = g_string_new(folder);

	for (char **part = parts; *part; part++) {
		if (g_str_equal(*part, "__MACOSX") || g_str_has_prefix(*part, "._"))
			return NULL;
		if (**part && !g_str_equal(*part, ".") && !g_str_equal(*part, ".."))
			g_string_append_printf(place, "/%s", *part);
	}
	return g_strdup(place->str);
}

static bool is_within(const char *path, const char *folder)
{
	return g_str_has_prefix(path, folder) && strchr("/", path[strlen(folder)]);
}

static void widen_root(struct extraction *job, const char *place)
{
	if (!job->root)
		job->root = g_strdup(place);
	while (!is_within(place, job->root))
		*strrchr(job->root, '/') = '\0';
}

static const char *name_in_archive(const struct extraction *job, const char *place)
{
	place += strlen(job->folder);
	return place + strspn(place, "/");
}

static bool check_size(const struct extraction *job, const char *place, uint64_t size,
		       GError **error)
{
	const char *name = name_in_archive(job, place);
	size_t limit = g_str_has_suffix(name, ".json") ? JSON_MAX_BYTES : MAX_FILE_BYTES;

	if (size > limit)
		return fail_input(error, "%s is larger than the limit of %zu MiB", name,
				  limit / MIB(1));
	return job->bytes + size <= MAX_TOTAL_BYTES ||
	       fail_input(error, "unpacked, it is larger than the limit of %zu MiB",
			  MAX_TOTAL_BYTES / MIB(1));
}

static bool copy_data(struct extraction *job, int fd, const char *place, GError **error)
{
	char chunk[CHUNK_BYTES];
	size_t size = 0;
	ssize_t got;

	while ((got = archive_read_data(job->archive, chunk, sizeof(chunk))) > 0) {
		size += got;
		if (!check_size(job, place, size, error))
			return false;
		if (!file_write_all(fd, chunk, got))
			return fail_errno(error, "cannot unpack it into %s", job->folder);
	}
	job->bytes += size;
	return !got || fail_damaged(job->archive, error);
}

/* Names that clash or are too long are the archive's fault; a full disk is not. */
static bool fail_to_make(const struct extraction *job, const char *place, GError **error)
{
	if (errno == ENOSPC || errno == EDQUOT)
		return fail_errno(error, "cannot unpack it into %s", job->folder);
	return fail_input(error, "cannot unpack '%.200s': %s", name_in_archive(job, place),
			  g_strerror(errno));
}

static bool extract_file(struct extraction *job, struct archive_entry *entry, const char *place,
			 GError **error)
{
	const char *twin = archive_entry_hardlink(entry);
	g_autofree char *original = twin ? place_of(job->folder, twin) : NULL;
	g_autofree char *folder = g_path_get_dirname(place);
	bool copied;
	int fd;

	job->files++;
	if (g_mkdir_with_parents(folder, 0777))
		return fail_to_make(job, place, error);
	if (original)
		return !link(original, place) || errno == EEXIST || fail_to_make(job, place, error);
	if (!check_size(job, place, archive_entry_size(entry), error))
		return false;

	unlink(place);
	fd = open(place, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (fd < 0)
		return fail_to_make(job, place, error);
	copied = copy_data(job, fd, place, error);
	close(fd);
	return copied;
}

static bool extract_member(struct extraction *job, struct archive_entry *entry, GError **error)
{
	const char *name = archive_entry_pathname(entry);
	g_autofree char *place = name ? place_of(job->folder, name) : NULL;

	if (!name)
		return fail_damaged(job->archive, error);
	if (++job->members > MAX_MEMBERS)
		return fail_input(error, "more than the limit of %d files", MAX_MEMBERS);
	if (!place)
		return true;

	widen_root(job, place);
	if (archive_entry_filetype(entry) != AE_IFREG && !archive_entry_hardlink(entry))
		return true;
	return extract_file(job, entry, place, error);
}

static bool extract_all(struct extraction *job, GError **error)
{
	struct archive_entry *entry;
	int status;

	if (!job->archive)
		return fail_input(error, "not an archive");
	while ((status = archive_read_next_header(job->archive, &entry)) != ARCHIVE_EOF) {
		if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
			return fail_damaged(job->archive, error);
		if (!extract_member(job, entry, error))
			return false;
	}
	return job->files ||
	       fail_input(error, "the archive holds no file%s",
			  job->members ? "; to pack what a link leads to, use tar -h" : "");
}

/* Returns the path in @folder of what was packed. */
static char *extract(const char *path, const char *folder, GError **error)
{
	/* libarchive gives no name that the locale cannot spell. */
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
	struct extraction job = { open_archive(path), folder };

	if (!extract_all(&job, error)) {
		g_prefix_error(error, "%s: ", path);
		g_clear_pointer(&job.root, g_free);
	}
	archive_read_free(job.archive);
	uselocale(before);
	if (utf8)
		freelocale(utf8);
	return job.root;
}

static void remove_temporary(void)
{
	file_remove_tree(temporary, NULL);
}

/* Returns a path that nothing has yet, and that will be removed. */
static char *new_temporary_path(GError **error)
{
	static unsigned int count;

	if (!temporary) {
		temporary = g_dir_make_tmp("gttcheck-XXXXXX", error);
		if (!temporary)
			return NULL;
		atexit(remove_temporary);
	}
	return g_strdup_printf("%s/%u.d", temporary, ++count);
}

/* A pipe can be read only once, and it takes a read to tell what it holds. */
static char *copy_pipe(const char *path, const char *copy, GError **error)
{
	g_autoptr(GBytes) bytes = file_load(path, JSON_MAX_BYTES, error);

	if (!bytes ||
	    !file_save(copy, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error))
		return NULL;
	return g_strdup(copy);
}

char *packed_open(const char *path, GError **error)
{
	bool piped = g_file_test(path, G_FILE_TEST_EXISTS) &&
		     !g_file_test(path, G_FILE_TEST_IS_DIR | G_FILE_TEST_IS_REGULAR);
	char *place = g_strdup(path);

	for (int depth = 0; place && depth < MAX_NESTING && (piped || is_archive(place));) {
		g_autofree char *copy = new_temporary_path(error);
		g_autofree char *outer = place;

		place = copy ? (piped ? copy_pipe : extract)(outer, copy, error) : NULL;
		if (place)
			message_alias(place, path);
		depth += !piped;
		piped = false;
	}
	return place;
}
