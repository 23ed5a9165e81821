/* SPDX-License-Identifier: MIT */
/*
 * The one test binary that is running. It stays for all its subtests, since starting a program
 * under emulation is dear, and with --paced it runs each only when we send the name. So whatever
 * is logged between that and the result line belongs to that subtest and no other.
 */
#pragma once

#include <stdbool.h>

/* Sets up signals, once. @kmsg is the kernel log, which is drained whenever we wait. */
void binary_init(int kmsg, int timeout);

/* Starts the program at @path, unless one is running. */
void binary_ensure(const char *path);

/* Runs a subtest. Returns the result for the journal: "pass", "timeout" and so on. */
const char *binary_run_subtest(const char *name);

/* Runs a program that is not paced, such as one of IGT's, to its end. The result is its exit
 * code's. */
const char *binary_run_whole(const char *const *argv);

/*
 * Has the binary exit, and kills what is left of its process group. Returns its exit code as a
 * shell gives it, or BINARY_STUCK if not even SIGKILL ends it.
 */
#define BINARY_STUCK (-1)
int binary_finish(void);

/* Records the rest of the present subtest's output. */
void binary_end_subtest(void);

/* Seconds on a clock that never steps. */
double seconds_now(void);
