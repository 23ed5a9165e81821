/* SPDX-License-Identifier: MIT */
/* Child processes that never outlive gttcheck, even if it gets SIGKILL, and watching them. */
#pragma once

#include <gio/gio.h>
#include <glib-unix.h>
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

/* The same, but even as root the child can neither mount nor load a module. */
bool child_run_unprivileged(const char *const *argv, char **output, GError **error);

/* child_run() for a long job. @take_line sees each line of output; errors quote what it leaves. */
bool child_follow(const char *const *argv, bool (*take_line)(const char *line, void *data),
		  void *data, GError **error);

/* Returns our environment with the NAME=VALUE @settings, if any, added. For g_strfreev(). */
char **child_environment(const char *const *settings);

/* Each has the thread-default context call @function, and returns a source for unwatch(). */
GSource *watch_child(GPid pid, GChildWatchFunc function, void *data);
GSource *watch_fd(int fd, GIOCondition condition, GUnixFDSourceFunc function, void *data);
GSource *watch_time(unsigned int seconds, GSourceFunc function, void *data);

/* Stops and releases a source, and clears the pointer. It may be NULL already. */
void unwatch(GSource **source);

/* Words for a status from waitpid(): "exited with code 1", "was killed by SIGKILL". */
char *child_describe_status(int wait_status);
