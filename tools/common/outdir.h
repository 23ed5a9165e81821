/* SPDX-License-Identifier: MIT */
/* Output folders: made on demand, used by one process at a time, never overwritten unasked. */
#pragma once

#include <glib.h>
#include <stdbool.h>

struct outdir {
	char *path;
	int lock; /* a descriptor of the folder, which holds the lock */
	bool made;
};

/*
 * Makes the folder @path if need be and locks it. With a NULL @path, makes
 * gttcheck-results/COMMAND-DATE-TIME and points gttcheck-results/latest at it.
 *
 * @products lists, up to a NULL, the names that the command writes there. If one exists, that is
 * an input error, unless @overwrite, which removes them. Other files are left alone, so a run and
 * a benchmark can share a folder. With NULL @products, the folder is only locked.
 */
struct outdir *outdir_open(const char *path, const char *command, const char *const *products,
			   bool overwrite, GError **error);

/* Unlocks the folder, and removes it if it is new and nothing was written. */
void outdir_close(struct outdir *dir);

typedef struct outdir OutDir; /* for g_autoptr() */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OutDir, outdir_close)
