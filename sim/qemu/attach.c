// SPDX-License-Identifier: MIT
/* The main loop: serves QEMU's accesses, and gives the model its time slices between them. */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <time.h>

#include "sim/qemu/attach.h"
#include "sim/qemu/proxy.h"
#include "sim/qemu/qtest.h"

#define NS_PER_SECOND UINT64_C(1000000000)

struct machine {
	struct proxy proxy;
	struct qtest qtest;
	FILE *counters;
};

static u64 monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static void send_interrupt(void *context, u32 address, u32 data)
{
	struct machine *machine = context;

	qtest_write(&machine->qtest, address, data);
}

static void print_line(void *context, const char *line)
{
	fprintf(stderr, "gttcheck-sim: %s\n", line);
}

static void write_counters(void *context, u32 id, const struct counters *counters)
{
	struct machine *machine = context;

	if (!machine->counters)
		return;
	fprintf(machine->counters,
		"id=%u register_reads=%" PRIu64 " register_writes=%" PRIu64 " ring_dwords=%" PRIu64
		" tlb_invalidations=%" PRIu64 " table_walks=%" PRIu64 "\n",
		id, counters->register_reads, counters->register_writes, counters->ring_dwords,
		counters->tlb_invalidations, counters->table_walks);
	if (fflush(machine->counters)) {
		warn("cannot write the counters, and stops trying");
		machine->counters = NULL;
	}
}

static u64 find_vtd_root(void *context)
{
	struct machine *machine = context;

	return qtest_vtd_root(&machine->qtest);
}

static void raise_vtd_fault(void *context, u64 address)
{
	struct machine *machine = context;

	qtest_vtd_fault(&machine->qtest, address, monotonic_ns());
}

static int wait_until(struct pollfd *fd, u64 deadline_ns)
{
	u64 now = monotonic_ns(), left = deadline_ns > now ? deadline_ns - now : 0;
	struct timespec timeout = { left / NS_PER_SECOND, left % NS_PER_SECOND };

	return ppoll(fd, 1, deadline_ns == NEVER ? NULL : &timeout, NULL);
}

/* The reply to an access goes out before the slice, so that the guest and the engines overlap. */
static bool serve(struct machine *machine)
{
	struct gpu *gpu = machine->proxy.gpu;
	struct pollfd proxy = { .fd = machine->proxy.fd, .events = POLLIN };
	u64 deadline_ns = NEVER;

	for (;;) {
		enum proxy_result result = PROXY_SERVED;
		int ready = wait_until(&proxy, deadline_ns);

		if (ready < 0 && errno != EINTR) {
			warn("poll");
			return false;
		}
		gpu_set_time(gpu, monotonic_ns());
		if (ready > 0)
			result = proxy_serve(&machine->proxy);
		if (result != PROXY_SERVED)
			return result == PROXY_CLOSED;
		deadline_ns = gpu_run(gpu);
	}
}

bool attach_and_serve(const struct attachment *attachment)
{
	struct machine machine = {
		.proxy.fd = attachment->proxy_fd,
		.qtest.fd = attachment->qtest_fd,
		.counters = attachment->counters,
	};
	const struct gpu_host host = {
		.context = &machine,
		.interrupt = send_interrupt,
		.log = print_line,
		.marker = write_counters,
		.vtd_root = attachment->iommu ? find_vtd_root : NULL,
		.vtd_fault = raise_vtd_fault,
		.trace = attachment->trace,
	};
	bool ok;

	machine.proxy.gpu =
		gpu_create(attachment->platform, &attachment->timing, attachment->ggtt, &host);
	if (!machine.proxy.gpu) {
		warnx("out of memory");
		return false;
	}
	ok = serve(&machine);
	proxy_unmap(&machine.proxy);
	gpu_destroy(machine.proxy.gpu);
	return ok;
}
