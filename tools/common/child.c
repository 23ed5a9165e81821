// SPDX-License-Identifier: MIT
/* Starting children that die with their parent. */
#include "tools/common/child.h"

#include <linux/capability.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/text.h"

#define QUOTED_BYTES 2000

void child_die_with_parent(void *parent)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	/* The parent may have died before the request took effect. */
	if (getppid() != GPOINTER_TO_INT(parent))
		_exit(EXIT_UNABLE);
}

GSubprocessLauncher *child_launcher(GSubprocessFlags flags)
{
	GSubprocessLauncher *launcher = g_subprocess_launcher_new(flags);

	g_subprocess_launcher_set_child_setup(launcher, child_die_with_parent,
					      GINT_TO_POINTER(getpid()), NULL);
	return launcher;
}

char **child_environment(const char *const *settings)
{
	char **env = g_get_environ();

	for (; settings && *settings; settings++) {
		g_auto(GStrv) setting = g_strsplit(*settings, "=", 2);

		env = g_environ_setenv(env, setting[0], setting[1], TRUE);
	}
	return env;
}

static GSource *watch(GSource *source, GSourceFunc function, void *data)
{
	g_source_set_callback(source, function, data, NULL);
	g_source_attach(source, g_main_context_get_thread_default());
	return source;
}

GSource *watch_child(GPid pid, GChildWatchFunc function, void *data)
{
	return watch(g_child_watch_source_new(pid), G_SOURCE_FUNC(function), data);
}

GSource *watch_fd(int fd, GIOCondition condition, GUnixFDSourceFunc function, void *data)
{
	return watch(g_unix_fd_source_new(fd, condition), G_SOURCE_FUNC(function), data);
}

GSource *watch_time(unsigned int seconds, GSourceFunc function, void *data)
{
	return watch(g_timeout_source_new(MIN(seconds, G_MAXUINT / 1000) * 1000), function, data);
}

void unwatch(GSource **source)
{
	if (*source)
		g_source_destroy(*source);
	g_clear_pointer(source, g_source_unref);
}

char *child_describe_status(int wait_status)
{
	if (WIFSIGNALED(wait_status))
		return g_strdup_printf("was killed by SIG%s",
				       sigabbrev_np(WTERMSIG(wait_status)) ?: "RT");
	return g_strdup_printf("exited with code %d", WEXITSTATUS(wait_status));
}

/* Looks past env(1) and its settings. */
static const char *program_name(const char *const *argv)
{
	while (argv[1] && (!strcmp(*argv, "env") || **argv == '-' || strchr(*argv, '=')))
		argv += !strcmp(*argv, "-C") ? 2 : 1;
	return *argv;
}

static bool check_status(const char *const *argv, int status, const char *err, GError **error)
{
	g_autofree char *ending = child_describe_status(status);
	g_autofree char *quote =
		text_printable(err + MAX(strlen(err), QUOTED_BYTES) - QUOTED_BYTES, -1);

	return !status || fail_unable(error, "%s %s%s%s", program_name(argv), ending,
				      *quote ? ":\n" : "", g_strchomp(quote));
}

static bool run(const char *const *argv, GSpawnChildSetupFunc set_up, char **output, GError **error)
{
	g_autoptr(GError) cause = NULL;
	g_autofree char *out = NULL;
	g_autofree char *err = NULL;
	int status;

	if (!g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, set_up,
			  GINT_TO_POINTER(getpid()), &out, &err, &status, &cause))
		return fail_unable(error, "%s", cause->message);
	if (!status && output)
		*output = g_steal_pointer(&out);
	return check_status(argv, status, err, error);
}

bool child_run(const char *const *argv, char **output, GError **error)
{
	return run(argv, child_die_with_parent, output, error);
}

/* These calls fail for an ordinary user, who has nothing to give up. */
static void give_up_privileges(void *parent)
{
	prctl(PR_CAPBSET_DROP, CAP_SYS_ADMIN);
	prctl(PR_CAPBSET_DROP, CAP_SYS_MODULE);
	child_die_with_parent(parent);
}

bool child_run_unprivileged(const char *const *argv, char **output, GError **error)
{
	return run(argv, give_up_privileges, output, error);
}

bool child_follow(const char *const *argv, bool (*take_line)(const char *line, void *data),
		  void *data, GError **error)
{
	g_autoptr(GSubprocessLauncher) launcher =
		child_launcher(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
	g_autoptr(GSubprocess) child = g_subprocess_launcher_spawnv(launcher, argv, error);
	g_autoptr(GString) others = g_string_new(NULL);
	g_autoptr(GDataInputStream) output = NULL;
	char *line;

	if (!child)
		return false;
	output = g_data_input_stream_new(g_subprocess_get_stdout_pipe(child));
	while ((line = g_data_input_stream_read_line(output, NULL, NULL, NULL))) {
		if (!take_line(line, data))
			g_string_append_printf(others, "%s\n", line);
		g_free(line);
	}
	return g_subprocess_wait(child, NULL, error) &&
	       check_status(argv, g_subprocess_get_status(child), others->str, error);
}
