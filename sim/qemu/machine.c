// SPDX-License-Identifier: MIT
/*
 * Runs the model on QEMU's threads: each access on the CPU that makes it, and the rest from a
 * timer on the guest's own clock. So when the host stalls, the guest's timeouts cannot overtake a
 * vblank or a batch that was due before them.
 */
#include <err.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/qemu/host.h"
#include "sim/qemu/iommu.h"
#include "sim/qemu/machine.h"

/* A slice holds QEMU's big lock, so busy engines rest between two: longer if the CPU is at work. */
#define SHORT_REST_NS 20000
#define LONG_REST_NS  200000
#define MAX_SLICE_NS  500000 /* one that takes longer has met a busy host */

#define FAULT_INTERVAL_NS 100000000

#define MAX_CPUS 8

/* What the model wants done on the bus. That can re-enter the proxy device, so it waits. */
struct errands {
	bool interrupt, fault;
	u32 msi_address, msi_data;
	u64 fault_address;
};

static struct {
	pthread_mutex_t lock;
	struct gpu *gpu;
	int log_fd, counters_fd;
	void *registers; /* QEMU's region for BAR0 */
	u64 now_ns, alarm_ns, next_fault_ns;
	u64 rest_end_ns;	 /* if nonzero, the engines have work, and wait for the timer */
	bool accessed;		 /* since the last slice */
	bool streaming;		 /* only the aperture has been used since the model last ran */
	void *holders[MAX_CPUS]; /* the CPUs that may be updating planes */
	struct errands errands;
} machine = { .lock = PTHREAD_MUTEX_INITIALIZER, .alarm_ns = NEVER };

static __thread __attribute__((tls_model("initial-exec"))) bool in_model;

static void note_interrupt(void *context, u32 address, u32 data)
{
	machine.errands.interrupt = true;
	machine.errands.msi_address = address;
	machine.errands.msi_data = data;
}

static void note_vtd_fault(void *context, u64 address)
{
	if (machine.now_ns < machine.next_fault_ns)
		return;
	machine.next_fault_ns = machine.now_ns + FAULT_INTERVAL_NS;
	machine.errands.fault = true;
	machine.errands.fault_address = address;
}

static u64 find_vtd_root(void *context)
{
	return iommu_root();
}

static void hold(void *context)
{
	void *cpu = qemu_this_cpu(), **unused = NULL;

	for (void **holder = machine.holders; holder < machine.holders + MAX_CPUS; holder++) {
		if (*holder == cpu)
			return;
		if (!*holder)
			unused = holder;
	}
	if (unused)
		*unused = cpu;
}

static bool is_held(void *context)
{
	bool held = false;

	for (void **holder = machine.holders; holder < machine.holders + MAX_CPUS; holder++) {
		if (*holder && qemu_cpu_takes_interrupts(*holder))
			*holder = NULL;
		held |= *holder != NULL;
	}
	return held;
}

static void print_line(void *context, const char *line)
{
	dprintf(machine.log_fd, "gttcheck-sim: %s\n", line);
}

static void write_counters(void *context, u32 id, const struct counters *counters)
{
	if (machine.counters_fd < 0 ||
	    dprintf(machine.counters_fd,
		    "id=%u register_reads=%" PRIu64 " register_writes=%" PRIu64
		    " ring_dwords=%" PRIu64 " tlb_invalidations=%" PRIu64 " table_walks=%" PRIu64
		    "\n",
		    id, counters->register_reads, counters->register_writes, counters->ring_dwords,
		    counters->tlb_invalidations, counters->table_walks) >= 0)
		return;
	dprintf(machine.log_fd, "gttcheck-sim: cannot write the counters, and stops trying: %m\n");
	machine.counters_fd = -1;
}

static void enter(void)
{
	pthread_mutex_lock(&machine.lock);
	in_model = true;
}

static void unlock(void)
{
	in_model = false;
	pthread_mutex_unlock(&machine.lock);
}

static void leave(void)
{
	struct errands errands = machine.errands;

	machine.errands.interrupt = machine.errands.fault = false;
	unlock();
	if (errands.interrupt)
		qemu_bus_write(errands.msi_address, errands.msi_data);
	if (errands.fault)
		iommu_fault(errands.fault_address);
}

static void read_clock(void)
{
	machine.now_ns = qemu_now_ns();
	gpu_set_time(machine.gpu, machine.now_ns);
}

static void alarm_rang(void *unused);

/* An alarm that rings too early does no harm, and is cheaper than moving it. */
static void wake_by(u64 deadline_ns)
{
	if (deadline_ns >= machine.alarm_ns)
		return;
	machine.alarm_ns = deadline_ns;
	qemu_call_at(deadline_ns, alarm_rang);
}

/* Below its highest frequency the GPU rests longer, so that its speed is in proportion. */
static void start_rest(void)
{
	u64 now_ns = qemu_now_ns();
	u64 work_ns = MIN(now_ns - (machine.rest_end_ns ?: machine.now_ns), MAX_SLICE_NS);
	u64 rest_ns = machine.accessed ? LONG_REST_NS : SHORT_REST_NS;

	machine.rest_end_ns = now_ns + gpu_stretch(machine.gpu, work_ns + rest_ns) - work_ns;
	machine.accessed = false;
}

static void run(bool rest_is_over)
{
	u64 deadline_ns;

	machine.streaming = false;
	if (machine.rest_end_ns && !rest_is_over) {
		wake_by(MIN(gpu_tick(machine.gpu), machine.rest_end_ns));
		return;
	}
	deadline_ns = gpu_run(machine.gpu);
	if (deadline_ns <= machine.now_ns)
		start_rest();
	else
		machine.rest_end_ns = 0;
	wake_by(machine.rest_end_ns ?: deadline_ns);
}

static void alarm_rang(void *unused)
{
	enter();
	machine.alarm_ns = NEVER;
	read_clock();
	run(machine.now_ns >= machine.rest_end_ns);
	leave();
}

/* Any driver reads a register before it has an address for the aperture to show. */
static enum bar bar_of(void *region)
{
	if (!machine.registers)
		machine.registers = region;
	return region == machine.registers ? BAR_REGISTERS : BAR_APERTURE;
}

/* The aperture starts no work, so the model need not run after each access of a stream. */
static u64 access_bar(void *region, u64 offset, unsigned int bytes, u64 value, bool write)
{
	enum bar bar = bar_of(region);
	bool eventful;
	u64 address;

	enter();
	machine.accessed = true;
	eventful = bar == BAR_REGISTERS || (write && !machine.streaming);
	if (eventful)
		read_clock();

	address = gpu_bar_address(machine.gpu, bar) + offset;
	if (write)
		gpu_bar_write(machine.gpu, address, bytes, value);
	else
		value = gpu_bar_read(machine.gpu, address, bytes);

	if (eventful) {
		run(false);
		machine.streaming = bar == BAR_APERTURE;
	}
	leave();
	return value;
}

static u64 read_bar(void *region, u64 offset, unsigned int bytes)
{
	return access_bar(region, offset, bytes, 0, false);
}

static void write_bar(void *region, u64 offset, u64 value, unsigned int bytes)
{
	access_bar(region, offset, bytes, value, true);
}

struct gpu *machine_borrow(void)
{
	enter();
	return machine.gpu;
}

void machine_return(void)
{
	/* Until the first access, QEMU may have no timers yet. */
	if (machine.registers)
		wake_by(0);
	unlock();
}

/* A crash of ours must not pass for one of QEMU's. */
static void own_up(int signal)
{
	static const char line[] = "gttcheck-sim: the simulator crashed\n";

	if (in_model)
		(void)!write(STDERR_FILENO, line, sizeof(line) - 1);
	raise(signal);
}

static void watch_for_crashes(void)
{
	const struct sigaction action = { .sa_handler = own_up, .sa_flags = SA_RESETHAND };

	sigaction(SIGSEGV, &action, NULL);
	sigaction(SIGABRT, &action, NULL);
	sigaction(SIGFPE, &action, NULL);
}

void machine_start(const struct options *options)
{
	const struct gpu_host host = {
		.interrupt = note_interrupt,
		.log = print_line,
		.marker = write_counters,
		.vtd_root = options->iommu ? find_vtd_root : NULL,
		.vtd_fault = note_vtd_fault,
		.hold = hold,
		.is_held = is_held,
		.assume = options->assume,
		.trace = getenv("GTTCHECK_SIM_TRACE"),
	};
	void *ggtt = mmap(NULL, options->platform.ggtt_bytes, PROT_READ | PROT_WRITE, MAP_SHARED,
			  options->ggtt_fd, 0);

	if (ggtt == MAP_FAILED)
		err(EXIT_FAILURE, "the simulator cannot map the GGTT");
	machine.log_fd = options->log_fd;
	machine.counters_fd = options->counters_fd;
	watch_for_crashes();
	machine.gpu = gpu_create(&options->platform, &options->timing, ggtt, &host);
	if (!machine.gpu)
		errx(EXIT_FAILURE, "the simulator is out of memory");
	qemu_take_bars(&(struct bar_handlers){ read_bar, write_bar });
}
