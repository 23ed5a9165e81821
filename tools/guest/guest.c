// SPDX-License-Identifier: MIT
/* Watches over a running guest: relays what it says, and ends its process. */
#include "tools/guest/guest.h"

#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/child.h"
#include "tools/common/text.h"
#include "tools/guest/channel.h"
#include "tools/guest/postmortem.h"
#include "tools/guest/process.h"
#include "tools/guest/parts.h"

#define KEPT_BYTES 65536

struct guest {
	struct program program; /* only its flags and callbacks are still valid */
	struct process process;
	bool killed_by_us;
	GSource *process_watch;
	GSource *socket_watches[SOCKET_COUNT];
	GByteArray *pending; /* the start of a frame */
	struct channel_input *input;
	struct evidence evidence;
	char *message;
};

static void kill_qemu(struct guest *guest)
{
	if (!guest->process.pid)
		return;
	guest->killed_by_us = true;
	kill(guest->process.pid, SIGKILL);
}

static void give_up(struct guest *guest, char *cause)
{
	if (guest->evidence.failure)
		g_free(cause);
	else
		guest->evidence.failure = cause;
	kill_qemu(guest);
}

static void emit(struct guest *guest, enum stream stream, const char *bytes, size_t size)
{
	guest->program.output(stream, bytes, size, guest->program.data);
}

static void send_orders(struct guest *guest)
{
	g_autoptr(GError) error = NULL;
	int orders = process_prepare_orders(&guest->process, &error);

	if (orders < 0)
		give_up(guest, g_strdup(error->message));
	else
		guest->input = channel_input_start(orders, guest->process.sockets[SOCKET_CHANNEL]);
}

static void command_started(struct guest *guest)
{
	guest->evidence.started = true;
	g_clear_pointer(&guest->input, channel_input_free);
	guest->input = channel_input_start(guest->program.pass_stdin ? STDIN_FILENO : -1,
					   guest->process.sockets[SOCKET_CHANNEL]);
	guest->program.started(guest->program.data);
}

static void handle_frame(const struct frame *frame, void *data)
{
	struct guest *guest = data;

	if (frame->type == FRAME_READY && !guest->input) {
		send_orders(guest);
	} else if (frame->type == FRAME_STARTED && !guest->evidence.started) {
		command_started(guest);
	} else if (frame->type == FRAME_STDOUT) {
		emit(guest, STREAM_STDOUT, frame->data, frame->size);
	} else if (frame->type == FRAME_STDERR) {
		emit(guest, STREAM_STDERR, frame->data, frame->size);
	} else if (frame->type == FRAME_EXIT && frame->size == 1) {
		guest->evidence.exit_code = (unsigned char)frame->data[0];
		kill_qemu(guest);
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
static ssize_t receive(struct guest *guest, enum guest_socket socket)
{
	char bytes[KEPT_BYTES];
	ssize_t size = recv(guest->process.sockets[socket], bytes, sizeof(bytes), MSG_DONTWAIT);

	if (size <= 0)
		return size;

	if (socket == SOCKET_CHANNEL) {
		if (!guest->evidence.failure &&
		    !channel_parse(guest->pending, bytes, size, handle_frame, guest))
			give_up(guest,
				g_strdup("the guest's memory is corrupt: it sends nonsense"));
	} else if (socket == SOCKET_CONSOLE) {
		keep(guest->evidence.console, bytes, size);
		emit(guest, STREAM_CONSOLE, bytes, size);
	} else if (socket == SOCKET_SIMULATOR) {
		keep(guest->evidence.simulator_output, bytes, size);
		emit(guest, STREAM_SIMULATOR, bytes, size);
	} else {
		keep(guest->evidence.qemu_output, bytes, size);
	}
	return size;
}

static gboolean socket_ready(int fd, GIOCondition condition, void *data)
{
	struct guest *guest = data;
	enum guest_socket socket = 0;
	ssize_t size;

	while (guest->process.sockets[socket] != fd)
		socket++;
	size = receive(guest, socket);
	return size > 0 || (size < 0 && (errno == EAGAIN || errno == EINTR));
}

static void stop_watching(struct guest *guest)
{
	unwatch(&guest->process_watch);
	for (int i = 0; i < SOCKET_COUNT; i++)
		unwatch(&guest->socket_watches[i]);
	g_clear_pointer(&guest->input, channel_input_free);
}

static void finish(struct guest *guest)
{
	struct ending ending;

	for (int socket = 0; socket < SOCKET_COUNT; socket++) {
		while (receive(guest, socket) > 0)
			;
	}
	stop_watching(guest);

	guest->evidence.qemu_name = guest->process.qemu_name;
	ending.end = postmortem(&guest->evidence, &guest->message);
	ending.exit_code = guest->evidence.exit_code;
	ending.message = guest->message;
	ending.console = guest->evidence.console->str;
	guest->program.ended(&ending, guest->program.data);
}

static void process_ended(GPid pid, int status, void *data)
{
	struct guest *guest = data;

	guest->process.pid = 0;
	if (!guest->killed_by_us || !WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL)
		guest->evidence.qemu_status = status;
	finish(guest);
}

bool guest_prepare(const struct target *target, GError **error)
{
	g_autoptr(Parts) parts = parts_get(target, error);

	return parts != NULL;
}

static void guest_kill(void *running)
{
	struct guest *guest = running;

	guest->evidence.killed = true;
	kill_qemu(guest);
}

static void guest_free(void *running)
{
	struct guest *guest = running;

	stop_watching(guest);
	process_clear(&guest->process);

	g_byte_array_unref(guest->pending);
	g_string_free(guest->evidence.console, TRUE);
	g_string_free(guest->evidence.qemu_output, TRUE);
	g_string_free(guest->evidence.simulator_output, TRUE);
	g_free(guest->evidence.failure);
	g_free(guest->message);
	g_free(guest);
}

static void *guest_start(const struct program *program, GError **error)
{
	struct guest *guest = g_new0(struct guest, 1);

	guest->program = *program;
	guest->pending = g_byte_array_new();
	guest->evidence = (struct evidence){
		.exit_code = -1,
		.console = g_string_new(NULL),
		.qemu_output = g_string_new(NULL),
		.simulator_output = g_string_new(NULL),
	};
	if (!process_start(&guest->process, program, error)) {
		guest_free(guest);
		return NULL;
	}

	for (int i = 0; i < SOCKET_COUNT; i++)
		guest->socket_watches[i] =
			watch_fd(guest->process.sockets[i], G_IO_IN, socket_ready, guest);
	guest->process_watch = watch_child(guest->process.pid, process_ended, guest);
	if (guest->process.restored)
		send_orders(guest);
	return guest;
}

const struct backend guest_backend = {
	guest_prepare, guest_start, guest_kill, guest_kill, guest_free,
};
