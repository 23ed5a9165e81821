// SPDX-License-Identifier: MIT
/* Messages from QEMU: the map of RAM, and accesses to configuration space and the BARs. */
#include <err.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/qemu/proxy.h"

enum proxy_command {
	SYNC_MEMORY,
	REPLY,
	CONFIG_WRITE,
	CONFIG_READ,
	BAR_WRITE,
	BAR_READ,
	SET_IRQFD,
	DEVICE_RESET,
};

struct header {
	int32_t command;
	u64 size;
};

struct message {
	struct header header;
	union {
		struct {
			u64 addresses[MAX_RAM_REGIONS];
			u64 sizes[MAX_RAM_REGIONS];
			u64 offsets[MAX_RAM_REGIONS];
		} memory;
		struct {
			u32 offset, value, bytes;
		} config;
		struct {
			u64 address, value;
			u32 bytes;
		} bar;
	} payload;
	int fds[MAX_RAM_REGIONS];
	unsigned int fd_count;
};

static enum proxy_result io_result(ssize_t count, size_t wanted)
{
	if (count == (ssize_t)wanted)
		return PROXY_SERVED;
	if (count >= 0 || errno == ECONNRESET || errno == EPIPE)
		return PROXY_CLOSED;
	warn("proxy socket");
	return PROXY_FAILED;
}

static enum proxy_result receive(int fd, struct message *message)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(message->fds))];
	} control;
	struct iovec vector = { &message->header, sizeof(message->header) };
	struct msghdr envelope = {
		.msg_iov = &vector,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	enum proxy_result result = io_result(recvmsg(fd, &envelope, MSG_WAITALL), vector.iov_len);
	size_t size = message->header.size;

	if (result != PROXY_SERVED)
		return result;
	if (envelope.msg_controllen && control.header.cmsg_type == SCM_RIGHTS) {
		message->fd_count = (control.header.cmsg_len - CMSG_LEN(0)) / sizeof(int);
		memcpy(message->fds, CMSG_DATA(&control.header), message->fd_count * sizeof(int));
	}

	if (size > sizeof(message->payload)) {
		warnx("this QEMU speaks another proxy protocol: message %d has %zu bytes",
		      message->header.command, size);
		return PROXY_FAILED;
	}
	return size ? io_result(recv(fd, &message->payload, size, MSG_WAITALL), size) :
		      PROXY_SERVED;
}

static enum proxy_result reply(int fd, u64 value)
{
	const u64 message[] = { REPLY, sizeof(value), value };

	return io_result(send(fd, message, sizeof(message), MSG_NOSIGNAL), sizeof(message));
}

void proxy_unmap(struct proxy *proxy)
{
	for (unsigned int i = 0; i < proxy->ram_count; i++)
		munmap(proxy->ram[i].mapping, proxy->ram[i].bytes);
	proxy->ram_count = 0;
	gpu_set_ram(proxy->gpu, proxy->ram, 0);
}

static enum proxy_result map_ram(struct proxy *proxy, const struct message *message)
{
	proxy_unmap(proxy);
	for (unsigned int i = 0; i < message->fd_count; i++) {
		struct ram_region region = {
			.address = message->payload.memory.addresses[i],
			.bytes = message->payload.memory.sizes[i],
		};

		/* The model hands out whole pages. */
		if (PAGE_OFFSET(region.address | region.bytes))
			continue;
		region.mapping = mmap(NULL, region.bytes, PROT_READ | PROT_WRITE, MAP_SHARED,
				      message->fds[i], (off_t)message->payload.memory.offsets[i]);
		if (region.mapping == MAP_FAILED) {
			warn("cannot map the guest's RAM at %#" PRIx64, region.address);
			return PROXY_FAILED;
		}
		proxy->ram[proxy->ram_count++] = region;
	}
	gpu_set_ram(proxy->gpu, proxy->ram, proxy->ram_count);
	return PROXY_SERVED;
}

static enum proxy_result apply(struct proxy *proxy, const struct message *message)
{
	const __typeof__(message->payload.config) *config = &message->payload.config;
	const __typeof__(message->payload.bar) *bar = &message->payload.bar;
	struct gpu *gpu = proxy->gpu;

	switch (message->header.command) {
	case SYNC_MEMORY:
		return map_ram(proxy, message);
	case CONFIG_WRITE:
		gpu_config_write(gpu, config->offset, config->bytes, config->value);
		return reply(proxy->fd, 0);
	case CONFIG_READ:
		return reply(proxy->fd, gpu_config_read(gpu, config->offset, config->bytes));
	case BAR_WRITE:
		gpu_bar_write(gpu, bar->address, bar->bytes, bar->value);
		return reply(proxy->fd, 0);
	case BAR_READ:
		return reply(proxy->fd, gpu_bar_read(gpu, bar->address, bar->bytes));
	case SET_IRQFD: /* these descriptors work only with KVM */
		return PROXY_SERVED;
	case DEVICE_RESET:
		gpu_reset(gpu);
		return reply(proxy->fd, 0);
	default:
		warnx("this QEMU speaks another proxy protocol: unknown message %d",
		      message->header.command);
		return PROXY_FAILED;
	}
}

enum proxy_result proxy_serve(struct proxy *proxy)
{
	struct message message = {};
	enum proxy_result result = receive(proxy->fd, &message);

	if (result == PROXY_SERVED)
		result = apply(proxy, &message);
	for (unsigned int i = 0; i < message.fd_count; i++)
		close(message.fds[i]);
	return result;
}
