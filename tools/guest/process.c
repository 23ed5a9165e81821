// SPDX-License-Identifier: MIT
/* The process of a guest. It gets only descriptors, so no file is left to clean up. */
#include "tools/guest/process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/paths.h"
#include "tools/guest/orders.h"
#include "tools/kernels/cache.h"

#define SWAP_BYTES (UINT64_C(2) << 30)

/* What QEMU will have under each descriptor number; -1 for nothing. */
typedef int fd_table[FD_END];

static bool connect_pair(int *one, int *other, GError **error)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return fail_errno(error, "cannot create a socket");
	*one = ends[0];
	*other = ends[1];
	return true;
}

static bool connect_all(int *ours, fd_table fds, GError **error)
{
	return connect_pair(&fds[FD_PROXY], &fds[FD_SIM_PROXY], error) &&
	       connect_pair(&fds[FD_CHANNEL], &ours[SOCKET_CHANNEL], error) &&
	       connect_pair(&fds[FD_CONSOLE], &ours[SOCKET_CONSOLE], error) &&
	       connect_pair(&fds[STDERR_FILENO], &ours[SOCKET_QEMU], error) &&
	       connect_pair(&fds[FD_SIM_LOG], &ours[SOCKET_SIMULATOR], error);
}

static bool create_memory(int *fd, const char *name, uint64_t bytes, GError **error)
{
	*fd = memfd_create(name, MFD_CLOEXEC);
	return (*fd >= 0 && !ftruncate(*fd, bytes)) ||
	       fail_errno(error, "cannot create the guest's %s", name);
}

/* Both we and QEMU get a descriptor. */
static bool share_memory(int *ours, int *theirs, uint64_t bytes, GError **error)
{
	if (!create_memory(ours, "memory", bytes, error))
		return false;
	*theirs = fcntl(*ours, F_DUPFD_CLOEXEC, 0);
	return *theirs >= 0 || fail_errno(error, "cannot share the guest's memory");
}

static bool create_machine(struct machine *machine, fd_table fds, GError **error)
{
	for (unsigned int part = 0; part < RAM_PARTS; part++) {
		if (!share_memory(&machine->ram[part], &fds[FD_RAM + part], qemu_ram_bytes(part),
				  error))
			return false;
	}
	return share_memory(&machine->devices, &fds[FD_DEVICES], 0, error) &&
	       connect_pair(&machine->incoming, &fds[FD_INCOMING], error) &&
	       connect_pair(&machine->monitor, &fds[FD_MONITOR], error);
}

static void close_all(int *fds, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (fds[i] >= 0)
			close(fds[i]);
		fds[i] = -1;
	}
}

static bool open_simulator(int *fd, GError **error)
{
	*fd = open(path_of(PATH_SIM_LIBRARY), O_RDONLY | O_CLOEXEC);
	return *fd >= 0 || fail_errno(error, "cannot read %s", path_of(PATH_SIM_LIBRARY));
}

/* Leaves *@fd as it is if there is no @path. */
static bool append_to(int *fd, const char *path, GError **error)
{
	if (!path)
		return true;
	if (*fd >= 0)
		close(*fd);
	*fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
	return *fd >= 0 || fail_errno(error, "cannot write %s", path);
}

static void set_up_child(void *parent)
{
	/* Ctrl-C is for gttcheck alone, which may want to save results before the guest goes. */
	setpgid(0, 0);
	child_die_with_parent(parent);
}

static void add_fd_option(GStrvBuilder *argv, const char *option, enum qemu_fd fd)
{
	g_autofree char *number = g_strdup_printf("%d", fd);

	g_strv_builder_add_many(argv, option, number, NULL);
}

/* The simulator takes its command line from the environment, a word on each line. */
static char *simulator_command(const struct program *program)
{
	g_autoptr(GStrvBuilder) builder = parts_simulator_argv(program->target);
	g_auto(GStrv) argv = NULL;

	add_fd_option(builder, "--proxy-fd", FD_SIM_PROXY);
	add_fd_option(builder, "--ggtt-fd", FD_GGTT);
	add_fd_option(builder, "--log-fd", FD_SIM_LOG);
	if (program->counters)
		add_fd_option(builder, "--counters-fd", FD_SIM_COUNTERS);
	if (program->target->iommu)
		g_strv_builder_add(builder, "--iommu");
	argv = g_strv_builder_end(builder);
	for (char **word = argv; *word; word++)
		g_strdelimit(*word, "\n", ' ');
	return g_strjoinv("\n", argv);
}

static char **qemu_environment(const struct program *program)
{
	/* By descriptor, since LD_PRELOAD cannot hold a path with a space. */
	g_autofree char *library = g_strdup_printf("/proc/self/fd/%d", FD_SIM_LIBRARY);
	g_autofree char *command = simulator_command(program);
	/* Test harnesses set this, and it makes QEMU's race (see add_iommu()) likelier to kill. */
	char **env = g_environ_unsetenv(g_get_environ(), "MALLOC_PERTURB_");

	env = g_environ_setenv(env, "LD_PRELOAD", library, TRUE);
	return g_environ_setenv(env, "GTTCHECK_SIM_COMMAND", command, TRUE);
}

static bool spawn(char **argv, char **env, const fd_table fds, GPid *pid, GError **error)
{
	int sources[FD_END], targets[FD_END];
	size_t count = 0;

	for (int fd = FD_PROXY; fd < FD_END; fd++) {
		if (fds[fd] >= 0) {
			sources[count] = fds[fd];
			targets[count++] = fd;
		}
	}
	return g_spawn_async_with_pipes_and_fds(
		NULL, (const char *const *)argv, (const char *const *)env,
		G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL, set_up_child,
		GINT_TO_POINTER(getpid()), -1, -1, fds[STDERR_FILENO], sources, targets, count, pid,
		NULL, NULL, NULL, error);
}

static bool start(struct process *process, const struct parts *parts, const struct program *program,
		  const char *out_dir, enum start how, GError **error)
{
	g_auto(GStrv) argv = qemu_argv(parts, program, out_dir, how);
	g_auto(GStrv) env = qemu_environment(program);
	fd_table fds = { [0 ... FD_END - 1] = -1 };
	bool started;

	started = connect_all(process->sockets, fds, error) &&
		  create_machine(&process->machine, fds, error) &&
		  append_to(&fds[FD_SIM_LOG], program->simulator_log, error) &&
		  append_to(&fds[FD_SIM_COUNTERS], program->counters, error) &&
		  open_simulator(&fds[FD_SIM_LIBRARY], error) &&
		  create_memory(&fds[FD_GGTT], "GGTT", parts->ggtt_bytes, error) &&
		  create_memory(&fds[FD_INITRAMFS], "initramfs", 0, error) &&
		  create_memory(&fds[FD_SWAP], "swap", SWAP_BYTES, error) &&
		  (how == START_INCOMING || initramfs_write(fds[FD_INITRAMFS], parts, error)) &&
		  spawn(argv, env, fds, &process->pid, error);
	close_all(fds, FD_END);
	return started;
}

static void stop(struct process *process)
{
	if (process->pid) {
		kill(process->pid, SIGKILL);
		waitpid(process->pid, NULL, 0);
		process->pid = 0;
	}
	close_all(process->sockets, SOCKET_COUNT);
	close_all(process->machine.ram, RAM_PARTS);
	close_all(&process->machine.devices, 1);
	close_all(&process->machine.incoming, 1);
	close_all(&process->machine.monitor, 1);
}

/* A snapshot only saves time. If it does not work, a boot makes another or shows what is wrong. */
static bool restore(struct process *process, const struct parts *parts,
		    const struct program *program, const char *out_dir)
{
	g_autofree char *folder = process->snapshot ? snapshot_find(process->snapshot) : NULL;
	g_autoptr(GError) error = NULL;

	if (!folder)
		return false;
	if (start(process, parts, program, out_dir, START_INCOMING, NULL) &&
	    snapshot_restore(&process->machine, folder, &error))
		return true;

	stop(process);
	if (error) {
		warn_user("booting, since the guest's snapshot does not load: %s", error->message);
		cache_remove(folder);
	}
	return false;
}

bool process_start(struct process *process, const struct program *program, GError **error)
{
	g_autoptr(Parts) parts = NULL;
	g_autofree char *out_dir = NULL;

	*process = (struct process){
		.sockets = { [0 ... SOCKET_COUNT - 1] = -1 },
		.machine = { { [0 ... RAM_PARTS - 1] = -1 }, -1, -1, -1 },
		.orders_file = -1,
	};
	if (program->out_dir) {
		out_dir = realpath(program->out_dir, NULL);
		if (!out_dir)
			return fail_errno(error, "cannot use the folder %s", program->out_dir);
	}
	parts = parts_get(program->target, error);
	if (!parts)
		return false;

	process->qemu_name = parts->qemu_name;
	process->orders = orders_for_program(parts, program, out_dir);
	process->snapshot = snapshot_key(parts, program);
	process->restored = restore(process, parts, program, out_dir);
	return process->restored || start(process, parts, program, out_dir, START_KERNEL, error);
}

int process_prepare_orders(struct process *process, GError **error)
{
	g_autoptr(GError) unsaved = NULL;

	if (process->snapshot && !process->restored &&
	    !snapshot_save(&process->machine, process->snapshot, &unsaved))
		g_debug("no snapshot: %s", unsaved->message);

	orders_add_present(process->orders);
	if (!create_memory(&process->orders_file, "orders", 0, error))
		return -1;
	if (pwrite(process->orders_file, process->orders->str, process->orders->len, 0) !=
	    (ssize_t)process->orders->len) {
		fail_errno(error, "cannot write the guest's orders");
		return -1;
	}
	return process->orders_file;
}

void process_clear(struct process *process)
{
	stop(process);
	close_all(&process->orders_file, 1);
	g_clear_pointer(&process->snapshot, g_checksum_free);
	if (process->orders)
		g_string_free(g_steal_pointer(&process->orders), TRUE);
}
