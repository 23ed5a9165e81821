/* SPDX-License-Identifier: MIT */
/*
 * The cache of kernels and of what we build for them. An entry is a folder that appears whole or
 * not at all, and never changes afterwards, so any number of processes can share the cache and
 * be killed at any time.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Fills the empty @folder, which is renamed afterwards and so must not refer to its own path. */
typedef bool (*cache_fill_fn)(const char *folder, const void *data, GError **error);

/*
 * Returns the path of the entry @kind/@name, for g_free(). If it is absent, calls @fill with
 * @data, or waits for the process that is already doing so.
 */
char *cache_get(const char *kind, const char *name, cache_fill_fn fill, const void *data,
		GError **error);

/*
 * As cache_get(), for an entry named by the hash of all that went into it. Making one removes
 * those of its kind that have lain unused for days.
 */
char *cache_get_keyed(const char *kind, GChecksum *key, cache_fill_fn fill, const void *data,
		      GError **error);

/* Returns the path of that entry if it exists, for g_free(), or NULL. */
char *cache_find_keyed(const char *kind, GChecksum *key);

/* Removes the entry at @path. Only for kinds whose users can do without it at any moment. */
void cache_remove(const char *path);

/* Likewise removes all but the @count entries of @kind that were used last. */
void cache_keep_newest(const char *kind, unsigned int count);

/* Saves @text as @folder/@name. */
bool cache_save(const char *folder, const char *name, const char *text, GError **error);

/* Returns the text of @folder/@name without the space around it, for g_free(), or NULL. */
char *cache_read(const char *folder, const char *name);

GChecksum *cache_key_new(void);
void cache_key_add(GChecksum *key, const char *text);

/* Adds a file's path, size and times, which is as good as its contents and much quicker. */
void cache_key_add_file(GChecksum *key, const char *path);
