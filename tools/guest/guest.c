// SPDX-License-Identifier: MIT
/* Watches over a running guest: relays what it says, and ends its two processes together. */
#include "tools/guest/guest.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/error.h"
#include "tools/common/text.h"
#include "tools/guest/channel.h"
#include "tools/guest/ending.h"
#include "tools/guest/launch.h"
#include "tools/guest/machine.h"

#define KEPT_BYTES	     65536
#define BOOT_TIMEOUT_SECONDS 180
/* How long one process gets to follow the other by itself, and so to show its own status. */
#define GRACE_SECONDS 2

struct guest {
	struct guest_config config; /* only its flags and callbacks are still valid */
	struct launch launch;
	bool killed_by_us[PROCESS_COUNT];
	GSource *process_watches[PROCESS_COUNT];
	GSource *socket_watches[SOCKET_COUNT];
	GSource *timer;
	GByteArray *pending; /* the start of a frame */
	struct channel_input *input;
	struct evidence evidence;
	bool ended;
	struct guest_result result;
	char *message;
};

static void kill_process(struct guest *guest, enum launch_process process)
{
	if (!guest->launch.pids[process])
		return;
	guest->killed_by_us[process] = true;
	kill(guest->launch.pids[process], SIGKILL);
}

static void give_up(struct guest *guest, char *cause)
{
	if (guest->evidence.failure)
		g_free(cause);
	else
		guest->evidence.failure = cause;
	kill_process(guest, PROCESS_QEMU);
}

static void set_timer(struct guest *guest, unsigned int seconds, GSourceFunc function)
{
	unwatch(&guest->timer);
	guest->timer = g_timeout_source_new(seconds * 1000);
	g_source_set_callback(guest->timer, function, guest, NULL);
	g_source_attach(guest->timer, g_main_context_get_thread_default());
}

static unsigned int boot_timeout(void)
{
	const char *setting = g_getenv("GTTCHECK_BOOT_TIMEOUT");
	guint64 seconds;

	if (setting && g_ascii_string_to_unsigned(setting, 10, 1, G_MAXINT / 1000, &seconds, NULL))
		return seconds;
	return BOOT_TIMEOUT_SECONDS;
}

static gboolean boot_timed_out(void *guest)
{
	give_up(guest, g_strdup_printf("it was not ready after %u s", boot_timeout()));
	return G_SOURCE_REMOVE;
}

static gboolean grace_ended(void *guest)
{
	kill_process(guest, PROCESS_QEMU);
	kill_process(guest, PROCESS_SIMULATOR);
	return G_SOURCE_REMOVE;
}

static void emit(struct guest *guest, enum guest_stream stream, const char *bytes, size_t size)
{
	if (guest->config.output)
		guest->config.output(stream, bytes, size, guest->config.data);
}

static void command_started(struct guest *guest)
{
	guest->evidence.started = true;
	if (guest->launch.pids[PROCESS_QEMU] && guest->launch.pids[PROCESS_SIMULATOR])
		unwatch(&guest->timer);
	guest->input = channel_input_start(guest->config.pass_stdin ? STDIN_FILENO : -1,
					   guest->launch.sockets[SOCKET_CHANNEL]);
	if (guest->config.started)
		guest->config.started(guest->config.data);
}

static void handle_frame(const struct frame *frame, void *data)
{
	struct guest *guest = data;

	if (frame->type == FRAME_STARTED && !guest->evidence.started) {
		command_started(guest);
	} else if (frame->type == FRAME_STDOUT) {
		emit(guest, GUEST_STDOUT, frame->data, frame->size);
	} else if (frame->type == FRAME_STDERR) {
		emit(guest, GUEST_STDERR, frame->data, frame->size);
	} else if (frame->type == FRAME_EXIT && frame->size == 1) {
		guest->evidence.exit_code = (unsigned char)frame->data[0];
		kill_process(guest, PROCESS_QEMU);
	} else if (frame->type == FRAME_FAILED) {
		give_up(guest, text_printable(frame->data, frame->size));
	}
}

static void keep(GString *tail, const char *bytes, size_t size)
{
	g_string_append_len(tail, bytes, size);
	if (tail->len > KEPT_BYTES)
		g_string_erase(tail, 0, tail->len - KEPT_BYTES);
}

/* Handles one read's worth of a socket, and returns what recv() did. */
static ssize_t receive(struct guest *guest, enum launch_socket socket)
{
	char bytes[KEPT_BYTES];
	ssize_t size = recv(guest->launch.sockets[socket], bytes, sizeof(bytes), MSG_DONTWAIT);

	if (size <= 0)
		return size;

	if (socket == SOCKET_CHANNEL) {
		if (!guest->evidence.failure &&
		    !channel_parse(guest->pending, bytes, size, handle_frame, guest))
			give_up(guest,
				g_strdup("the guest's memory is corrupt: it sends nonsense"));
	} else if (socket == SOCKET_CONSOLE) {
		keep(guest->evidence.console, bytes, size);
		emit(guest, GUEST_CONSOLE, bytes, size);
	} else if (socket == SOCKET_SIMULATOR) {
		keep(guest->evidence.simulator_output, bytes, size);
		emit(guest, GUEST_SIMULATOR, bytes, size);
	} else {
		keep(guest->evidence.qemu_output, bytes, size);
	}
	return size;
}

static gboolean socket_ready(int fd, GIOCondition condition, void *data)
{
	struct guest *guest = data;
	enum launch_socket socket = 0;
	ssize_t size;

	while (guest->launch.sockets[socket] != fd)
		socket++;
	size = receive(guest, socket);
	return size > 0 || (size < 0 && (errno == EAGAIN || errno == EINTR));
}

static void stop_watching(struct guest *guest)
{
	for (int i = 0; i < PROCESS_COUNT; i++)
		unwatch(&guest->process_watches[i]);
	for (int i = 0; i < SOCKET_COUNT; i++)
		unwatch(&guest->socket_watches[i]);
	unwatch(&guest->timer);
	g_clear_pointer(&guest->input, channel_input_free);
}

static void finish(struct guest *guest)
{
	for (int socket = 0; socket < SOCKET_COUNT; socket++) {
		while (receive(guest, socket) > 0)
			;
	}
	stop_watching(guest);

	guest->result.end = ending_explain(&guest->evidence, &guest->message);
	guest->result.exit_code = guest->evidence.exit_code;
	guest->result.message = guest->message;
	guest->result.console = guest->evidence.console->str;
	guest->ended = true;
	if (guest->config.ended)
		guest->config.ended(&guest->result, guest->config.data);
}

static void process_ended(GPid pid, int status, void *data)
{
	struct guest *guest = data;
	GPid *pids = guest->launch.pids;
	enum launch_process process = pid == pids[PROCESS_QEMU] ? PROCESS_QEMU : PROCESS_SIMULATOR;

	pids[process] = 0;
	if (guest->killed_by_us[process] && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
		status = 0;
	if (process == PROCESS_QEMU)
		guest->evidence.qemu_status = status;
	else
		guest->evidence.simulator_status = status;

	if (process == PROCESS_SIMULATOR && status)
		kill_process(guest, PROCESS_QEMU);
	if (pids[PROCESS_QEMU] || pids[PROCESS_SIMULATOR])
		set_timer(guest, GRACE_SECONDS, grace_ended);
	else
		finish(guest);
}

bool guest_prepare(const struct target *target, GError **error)
{
	g_autoptr(Machine) machine = machine_get(target, error);

	return machine != NULL;
}

struct guest *guest_start(const struct guest_config *config, GError **error)
{
	g_autoptr(Guest) guest = g_new0(struct guest, 1);

	guest->config = *config;
	guest->pending = g_byte_array_new();
	guest->evidence = (struct evidence){
		.exit_code = -1,
		.console = g_string_new(NULL),
		.qemu_output = g_string_new(NULL),
		.simulator_output = g_string_new(NULL),
	};
	if (!launch_guest(&guest->launch, config, error))
		return NULL;

	for (int i = 0; i < SOCKET_COUNT; i++)
		guest->socket_watches[i] =
			watch_fd(guest->launch.sockets[i], G_IO_IN, socket_ready, guest);
	for (int i = 0; i < PROCESS_COUNT; i++) {
		GSource *watch = g_child_watch_source_new(guest->launch.pids[i]);

		g_source_set_callback(watch, G_SOURCE_FUNC(process_ended), guest, NULL);
		g_source_attach(watch, g_main_context_get_thread_default());
		guest->process_watches[i] = watch;
	}
	set_timer(guest, boot_timeout(), boot_timed_out);
	return g_steal_pointer(&guest);
}

const struct guest_result *guest_wait(struct guest *guest)
{
	while (!guest->ended)
		g_main_context_iteration(g_main_context_get_thread_default(), TRUE);
	return &guest->result;
}

void guest_kill(struct guest *guest)
{
	guest->evidence.killed = true;
	kill_process(guest, PROCESS_QEMU);
	kill_process(guest, PROCESS_SIMULATOR);
}

void guest_free(struct guest *guest)
{
	if (!guest)
		return;
	stop_watching(guest);
	guest_kill(guest);
	for (int i = 0; i < PROCESS_COUNT; i++) {
		if (guest->launch.pids[i])
			waitpid(guest->launch.pids[i], NULL, 0);
	}
	for (int i = 0; i < SOCKET_COUNT; i++) {
		if (guest->launch.sockets[i] >= 0)
			close(guest->launch.sockets[i]);
	}

	g_byte_array_unref(guest->pending);
	g_string_free(guest->evidence.console, TRUE);
	g_string_free(guest->evidence.qemu_output, TRUE);
	g_string_free(guest->evidence.simulator_output, TRUE);
	g_free(guest->evidence.failure);
	g_free(guest->message);
	g_free(guest);
}
