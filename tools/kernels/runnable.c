// SPDX-License-Identifier: MIT
/* Wraps programs in scripts that choose their loader. */
#include "tools/kernels/runnable.h"

#include <elf.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/common/error.h"

#define LOADER	  "ld-linux-x86-64.so.2"
#define LIBRARIES "/lib/x86_64-linux-gnu"

/* PATH lets a compiler find its own assembler. */
#define SCRIPT                                                            \
	"#!/bin/sh\n"                                                     \
	"self=$(/bin/readlink -f \"$0\")\n"                               \
	"root=${self%%'%s'}\n"                                            \
	"PATH=$root/usr/bin:$PATH\n"                                      \
	"exec %s --library-path \"$root/usr" LIBRARIES ":$root" LIBRARIES \
	"\" \"$self.elf\" \"$@\"\n"

/* Such a program names its loader in the first page. */
static bool is_dynamic_program(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char head[4096];
	ssize_t size;

	if (fd < 0)
		return false;
	size = read(fd, head, sizeof(head));
	close(fd);
	return size > SELFMAG && !memcmp(head, ELFMAG, SELFMAG) &&
	       memmem(head, size, "/" LOADER, sizeof("/" LOADER));
}

/* Debian's modpost runs "NAME.real-lsb-64", and under an old loader its NAME ends in .elf. */
static bool link_helper(const char *path, GError **error)
{
	const char *suffix = strstr(basename(path), ".real-");
	g_autofree char *link = NULL;

	if (!suffix)
		return true;
	link = g_strdup_printf("%.*s.elf%s", (int)(suffix - path), path, suffix);
	return !symlink(basename(path), link) || fail_errno(error, "cannot create %s", link);
}

static bool wrap(const char *path, const char *below_root, const char *loader, GError **error)
{
	g_autofree char *moved = g_strconcat(path, ".elf", NULL);
	g_autofree char *script = g_strdup_printf(SCRIPT, below_root, loader);

	if (rename(path, moved))
		return fail_errno(error, "cannot rename %s", path);
	return g_file_set_contents_full(path, script, -1, G_FILE_SET_CONTENTS_NONE, 0755, error) &&
	       link_helper(path, error);
}

static bool wrap_all(const char *path, size_t root_length, const char *loader, GError **error)
{
	g_autoptr(GPtrArray) children = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GDir) dir = NULL;
	const char *name;
	struct stat st;

	if (lstat(path, &st))
		return fail_errno(error, "cannot read %s", path);
	/* Some libraries can also be run. A program that is wrapped already ends in .elf. */
	if (S_ISREG(st.st_mode) && (st.st_mode & S_IXUSR) && !strstr(basename(path), ".so") &&
	    !g_str_has_suffix(path, ".elf") && is_dynamic_program(path))
		return wrap(path, path + root_length, loader, error);
	if (!S_ISDIR(st.st_mode))
		return true;

	dir = g_dir_open(path, 0, error);
	if (!dir)
		return false;
	while ((name = g_dir_read_name(dir)))
		g_ptr_array_add(children, g_build_filename(path, name, NULL));
	for (unsigned int i = 0; i < children->len; i++) {
		if (!wrap_all(children->pdata[i], root_length, loader, error))
			return false;
	}
	return true;
}

bool make_runnable(const char *root, GError **error)
{
	g_autofree char *merged = g_build_filename(root, "usr" LIBRARIES, LOADER, NULL);
	const char *place =
		access(merged, F_OK) ? LIBRARIES "/" LOADER : "/usr" LIBRARIES "/" LOADER;
	g_autofree char *path = g_strconcat(root, place, NULL);
	g_autofree char *command = NULL;
	g_autofree char *code = NULL;
	size_t size;

	if (!g_file_get_contents(path, &code, &size, error))
		return false;
	/* Some programs find their helpers by their own name, which old loaders cannot set. */
	command = g_strdup_printf(
		"\"$root%s\"%s", place,
		memmem(code, size, "--argv0", strlen("--argv0")) ? " --argv0 \"$self\"" : "");
	return wrap_all(root, strlen(root), command, error);
}
