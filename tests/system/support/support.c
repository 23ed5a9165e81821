// SPDX-License-Identifier: MIT
/* Temporary folders, commands and their processes, for system tests. */
#include "tests/system/support/support.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/child.h"

#define POLL_US		   20000
#define TEXT_PATIENCE_US   (300 * G_TIME_SPAN_SECOND)
#define ENDING_PATIENCE_US (10 * G_TIME_SPAN_SECOND)
#define SIGNAL_CODE_BASE   128

static char *scratch;
static GPtrArray *kept_memory;
static GPtrArray *kept_json;

static void *keep(void *memory)
{
	if (!kept_memory)
		kept_memory = g_ptr_array_new_with_free_func(g_free);
	g_ptr_array_add(kept_memory, memory);
	return memory;
}

static void put_json(void *object)
{
	json_object_put(object);
}

int enter_scratch(void **state)
{
	if (!g_str_has_prefix(g_getenv("PATH"), BUILD_ROOT "/tools:"))
		g_setenv("PATH", keep(g_strconcat(BUILD_ROOT "/tools:", g_getenv("PATH"), NULL)),
			 TRUE);
	/* Orphans become our children, so that a process left behind can be seen. */
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	kept_json = g_ptr_array_new_with_free_func(put_json);
	scratch = g_dir_make_tmp("gttcheck-test-XXXXXX", NULL);
	return scratch ? chdir(scratch) : -1;
}

int leave_scratch(void **state)
{
	bool removed;
	GPid pid;

	while ((pid = find_descendant(""))) {
		kill(pid, SIGKILL);
		waitpid(pid, NULL, 0);
	}
	removed = !chdir("/") && file_remove_tree(scratch, NULL);
	g_clear_pointer(&scratch, g_free);
	g_clear_pointer(&kept_json, g_ptr_array_unref);
	g_clear_pointer(&kept_memory, g_ptr_array_unref);
	return removed ? 0 : -1;
}

static int code_of(int status)
{
	return WIFSIGNALED(status) ? SIGNAL_CODE_BASE + WTERMSIG(status) : WEXITSTATUS(status);
}

static const struct outcome *run_line(const char *line)
{
	const char *argv[] = { "/bin/sh", "-c", line, NULL };
	struct outcome *outcome = keep(g_new0(struct outcome, 1));
	char *out, *err;
	int status;

	assert_true(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_DEFAULT, child_die_with_parent,
				 GINT_TO_POINTER(getpid()), &out, &err, &status, NULL));
	*outcome = (struct outcome){ code_of(status), keep(out), keep(err) };
	return outcome;
}

#define FORMAT_LINE(format)                                    \
	({                                                     \
		va_list args;                                  \
		char *text;                                    \
		va_start(args, format);                        \
		text = keep(g_strdup_vprintf((format), args)); \
		va_end(args);                                  \
		text;                                          \
	})

const struct outcome *run(const char *format, ...)
{
	return run_line(FORMAT_LINE(format));
}

const struct outcome *run_expecting(int code, const char *format, ...)
{
	const char *line = FORMAT_LINE(format);
	const struct outcome *outcome = run_line(line);

	if (outcome->code != code) {
		fprintf(stderr, "$ %s\n%s%s", line, outcome->out, outcome->err);
		fail_msg("exit code %d, wanted %d", outcome->code, code);
	}
	return outcome;
}

GPid start(const char *log, const char *format, ...)
{
	const char *argv[] = { "/bin/sh", "-c",
			       keep(g_strconcat("exec ", FORMAT_LINE(format), NULL)), NULL };
	int fd = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
	GPid pid = 0;

	assert_true(fd >= 0);
	assert_true(g_spawn_async_with_fds(NULL, (char **)argv, NULL, G_SPAWN_DO_NOT_REAP_CHILD,
					   child_die_with_parent, GINT_TO_POINTER(getpid()), &pid,
					   -1, fd, fd, NULL));
	close(fd);
	return pid;
}

int finish(GPid pid)
{
	int status = 0;

	assert_int_equal(waitpid(pid, &status, 0), pid);
	return code_of(status);
}

void wait_for_text(const char *path, const char *text)
{
	gint64 deadline = g_get_monotonic_time() + TEXT_PATIENCE_US;

	for (;;) {
		g_autofree char *content = NULL;

		if (g_file_get_contents(path, &content, NULL, NULL) && strstr(content, text))
			return;
		if (g_get_monotonic_time() > deadline || !find_descendant(""))
			fail_msg("'%s' never came in %s:\n%s", text, path, content ?: "");
		g_usleep(POLL_US);
	}
}

/* Reads the parent of a process and its name. Returns 0 for one that has ended. */
static GPid parent_of(GPid pid, char **name)
{
	g_autofree char *path = g_strdup_printf("/proc/%d/stat", pid);
	g_autofree char *line = NULL;
	char *name_end;

	/* "PID (NAME) STATE PARENT ..." */
	if (!g_file_get_contents(path, &line, NULL, NULL) || !strrchr(line, ')'))
		return 0;
	name_end = strrchr(line, ')');
	if (name_end[strlen(") ")] == 'Z')
		return 0;
	*name_end = '\0';
	if (name)
		*name = g_strdup(strchr(line, '(') + 1);
	return g_ascii_strtoll(name_end + strlen(") S "), NULL, 10);
}

GPid find_descendant(const char *name)
{
	g_autoptr(GDir) processes = g_dir_open("/proc", 0, NULL);
	const char *entry;

	while ((entry = g_dir_read_name(processes))) {
		GPid pid = g_ascii_strtoll(entry, NULL, 10);
		g_autofree char *program = NULL;
		GPid ancestor = parent_of(pid, &program);

		if (!ancestor || !strstr(program, name))
			continue;
		while (ancestor && ancestor != getpid())
			ancestor = parent_of(ancestor, NULL);
		if (ancestor)
			return pid;
	}
	return 0;
}

void assert_no_process_left(void)
{
	gint64 deadline = g_get_monotonic_time() + ENDING_PATIENCE_US;
	GPid pid;

	while ((pid = find_descendant(""))) {
		char *name = NULL;

		if (g_get_monotonic_time() > deadline && parent_of(pid, &name))
			fail_msg("process %d (%s) is left", pid, (char *)keep(name));
		g_usleep(POLL_US);
	}
}

const char *built(const char *relative)
{
	return keep(g_build_filename(BUILD_ROOT, relative, NULL));
}

const char *source(const char *relative)
{
	return keep(g_build_filename(SOURCE_ROOT, relative, NULL));
}

const char *read_text(const char *path)
{
	char *text = NULL;

	if (!g_file_get_contents(path, &text, NULL, NULL))
		fail_msg("cannot read %s", path);
	return keep(text);
}

void write_text(const char *path, const char *text)
{
	assert_int_equal(g_mkdir_with_parents(keep(g_path_get_dirname(path)), 0777), 0);
	assert_true(g_file_set_contents(path, text, -1, NULL));
}

json_object *read_json(const char *path)
{
	g_autoptr(GError) error = NULL;
	json_object *root = json_load(path, &error);

	if (!root)
		fail_msg("%s", error->message);
	g_ptr_array_add(kept_json, root);
	return root;
}

void check_contains(const char *text, const char *part, bool wanted, const char *file, int line)
{
	if (text && !!strstr(text, part) == wanted)
		return;
	fprintf(stderr, "'%s' %s in:\n%s\n", part, wanted ? "is not" : "should not be",
		text ?: "(nothing)");
	_fail(file, line);
}
