/* SPDX-License-Identifier: MIT */
/* The executor's end of the journal. Any trouble with it ends the executor. */
#pragma once

#include <stdbool.h>

/* Opens the journal for appending. With @durable, every commit waits for the disk. */
void recorder_open(const char *path, bool durable);

/* Adds a record. It stays in memory until the next commit: each write from a guest is dear. */
void record(const char *tag, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes out the records so far, if there are any. */
void recorder_commit(void);

/* Says on stderr why the executor cannot go on, and exits. */
_Noreturn void give_up(const char *format, ...) __attribute__((format(printf, 1, 2)));
