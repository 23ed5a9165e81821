/* SPDX-License-Identifier: MIT */
/* Child processes that never outlive gttcheck, even if it gets SIGKILL. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

/*
 * To be called between fork() and exec(): has the kernel kill this process when the thread that
 * forked it ends. @parent is GINT_TO_POINTER() of the pid from before the fork, which makes this
 * a GSpawnChildSetupFunc.
 */
void child_die_with_parent(void *parent);

/* A launcher whose children call child_die_with_parent(). */
GSubprocessLauncher *child_launcher(GSubprocessFlags flags);

/*
 * Runs @argv, looked up in PATH, to its end. On success, stores its standard output in @output
 * unless that is NULL. Anything but exit code 0 is an error that quotes the end of its stderr.
 */
bool child_run(const char *const *argv, char **output, GError **error);

/* Words for a status from waitpid(): "exited with code 1", "was killed by SIGKILL". */
char *child_describe_status(int wait_status);
