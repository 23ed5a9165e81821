// SPDX-License-Identifier: MIT
/* Starting children that die with their parent. */
#include "tools/common/child.h"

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

char *child_describe_status(int wait_status)
{
	if (WIFSIGNALED(wait_status))
		return g_strdup_printf("was killed by SIG%s",
				       sigabbrev_np(WTERMSIG(wait_status)) ?: "RT");
	return g_strdup_printf("exited with code %d", WEXITSTATUS(wait_status));
}

bool child_run(const char *const *argv, char **output, GError **error)
{
	g_autoptr(GError) cause = NULL;
	g_autofree char *ending = NULL;
	g_autofree char *quote = NULL;
	g_autofree char *out = NULL;
	g_autofree char *err = NULL;
	int status;

	if (!g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, child_die_with_parent,
			  GINT_TO_POINTER(getpid()), &out, &err, &status, &cause))
		return fail_unable(error, "%s", cause->message);

	if (!status) {
		if (output)
			*output = g_steal_pointer(&out);
		return true;
	}

	ending = child_describe_status(status);
	quote = text_printable(err + MAX(strlen(err), QUOTED_BYTES) - QUOTED_BYTES, -1);
	return fail_unable(error, "%s %s%s%s", argv[0], ending, *quote ? ":\n" : "",
			   g_strchomp(quote));
}
