// SPDX-License-Identifier: MIT
/*
 * Locks that cannot be had. A signal can end the wait for most of them, and a rival can make the
 * driver let go of every object that it has locked. The probe does each to every lock in turn.
 * And locks that are taken in the wrong order, which lockdep finds.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/perf_event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/kms/all.h"
#include "tests/calls/calls.h"

#define MAX_QUEUED   4096
#define FREE_SECONDS 10

#define EXECBUFFERS                                                                                \
	CALLS(&binding_execbuffer, &evicting_execbuffer, &repacking_execbuffer, &first_execbuffer, \
	      &parsed_execbuffer, &faulting_execbuffer)

#define LOCK_TEST(name, text) \
	GTT_TEST(name, .claim = "error-paths", .needs = GTT_NEEDS_PRIVILEGE, .doc = (text))

LOCK_TEST(interrupted_execbuffer, "Whichever lock a signal denies execbuffer, it can start again.")
{
	fail_each(dev, GTT_FAIL_INTERRUPT, EXECBUFFERS);
}

LOCK_TEST(interrupted_access, "Whichever lock a signal denies a fault or a copy, nothing leaks.")
{
	fail_each(dev, GTT_FAIL_INTERRUPT,
		  CALLS(&aperture_fault, &view_fault, &cpu_fault, &bound_pwrite, &aperture_pwrite,
			&paged_pwrite, &plain_pread, &debugger_read));
}

LOCK_TEST(interrupted_change, "Whichever lock a signal denies a change to an object, none leaks.")
{
	fail_each(dev, GTT_FAIL_INTERRUPT,
		  CALLS(&domain_change, &caching_change, &access_start, &access_end));
}

LOCK_TEST(interrupted_flip, "Whichever lock a signal denies a flip, one framebuffer stays pinned.")
{
	fail_each_in_flip(dev, GTT_FAIL_INTERRUPT);
}

LOCK_TEST(contended_execbuffer, "At whichever object execbuffer must back off, it then succeeds.")
{
	fail_each(dev, GTT_FAIL_DEADLOCK, EXECBUFFERS);
}

static int ioctl_once(int fd, unsigned long request, void *argument)
{
	return ioctl(fd, request, argument);
}

static void fill_ring(struct gtt_batch *batch)
{
	for (int queued = 0; queued < MAX_QUEUED; queued++) {
		int result = __gtt_batch_submit(batch, 0);

		if (result == -EWOULDBLOCK)
			return;
		gtt_assert_errno(result, 0, "execbuffer number %d", queued);
	}
	gtt_fail("%d batches wait behind an endless one, and the ring is not full", MAX_QUEUED);
}

LOCK_TEST(full_ring, "Execbuffer gives up on a full ring cleanly, whichever lock it is denied.")
{
	struct gtt_holdings before;
	struct gtt_device *client;
	struct gtt_batch *spin, *batch;
	bool injected = true;

	gtt_inject_prepare(GTT_FAIL_INTERRUPT);
	gtt_tolerate_spinning(dev, engine);
	gtt_exec_touch(dev, engine, NULL);
	before = gtt_holdings(dev);

	client = gtt_open();
	batch = gtt_batch_create(client, engine, GTT_PAGE);
	gtt_batch_run(batch, 0);
	spin = gtt_spin_start(client, engine, NULL);
	fcntl(client->fd, F_SETFL, O_NONBLOCK);
	client->ioctl = ioctl_once;
	fill_ring(batch);

	for (unsigned int nth = 1; injected; nth++) {
		int result;

		gtt_case("a signal ends the wait for lock number %u", nth);
		gtt_inject_begin(nth);
		result = __gtt_batch_submit(batch, 0);
		injected = gtt_inject_end();
		if (!injected || result != -EINTR)
			gtt_assert_errno(result, EWOULDBLOCK, "execbuffer");
	}

	gtt_case("the ring has drained");
	client->ioctl = NULL;
	gtt_spin_stop(spin);
	gtt_batch_wait(batch);
	gtt_batch_run(batch, 0);
	gtt_batch_destroy(batch);
	gtt_close(client);
	gtt_assert_no_leak(dev, &before);
}

/* Closed objects that the driver's worker has yet to free. */
static uint64_t count_dead_objects(struct gtt_device *dev)
{
	char *text = gtt_debugfs_read(dev, "i915_gem_objects");
	uint64_t count;

	gtt_set_up(gtt_find_number(text, "shrinkable [", &count), "i915_gem_objects has changed");
	free(text);
	return count;
}

GTT_TEST(stalled_eviction, .claim = "concurrent", .gens = GTT_GEN8, .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "While an eviction waits with its address space locked, objects are still freed.")
{
	struct gtt_bo *victims[3], *intruder = gtt_bo_create(dev, GTT_PAGE);
	const uint64_t table_span = GTT_GEN8_ENTRIES * GTT_PAGE;
	struct gtt_batch *spin;
	int child;

	/* Each has a page table to itself, which shares the lock of the address space. */
	for (size_t i = 0; i < ARRAY_SIZE(victims); i++) {
		victims[i] = gtt_bo_create(dev, GTT_PAGE);
		gtt_bo_place(victims[i], GTT_GIB + i * table_span);
		gtt_exec_touch(dev, engine, victims[i]);
	}
	intruder->padded_size = ARRAY_SIZE(victims) * table_span;
	gtt_bo_place(intruder, GTT_GIB);
	gtt_settle(dev);
	gtt_tolerate_spinning(dev, engine);
	spin = gtt_spin_start(dev, engine, victims[1]);

	child = gtt_fork();
	if (!child) {
		gtt_exec_touch(dev, engine, intruder);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_wait_until_blocked(child);
	gtt_bo_close(gtt_bo_create(dev, GTT_PAGE));
	gtt_assert(gtt_wait_for(!count_dead_objects(dev), FREE_SECONDS),
		   "%" PRIu64 " dead objects are not being freed", count_dead_objects(dev));
	gtt_spin_stop(spin);
	gtt_join(child);
}

static bool lockdep_is_content(void)
{
	char *text = gtt_file_read("/proc/lockdep_stats");
	uint64_t is_on = 0;

	gtt_find_number(text ?: "", "debug_locks:", &is_on);
	free(text);
	return is_on;
}

/* That shows lockdep the way from the lock of CPU hotplug to the mm's, and so to every object's. */
static void read_a_counter(void)
{
	struct perf_event_attr clock = { PERF_TYPE_SOFTWARE, sizeof(clock),
					 PERF_COUNT_SW_CPU_CLOCK };
	int counter = syscall(SYS_perf_event_open, &clock, -1, 0, -1, 0);
	uint64_t count;

	gtt_require(counter >= 0 && read(counter, &count, sizeof(count)) > 0,
		    "cannot read a CPU's counter: %s", strerror(errno));
	close(counter);
}

GTT_TEST(order, .claim = "concurrent", .needs = GTT_NEEDS_PROBE,
	 .doc = "No call stops the machine, or waits for the mm, under a lock that they may need.")
{
	struct gtt_trial trial;

	gtt_require(lockdep_is_content(), "this needs lockdep, as in a guest with --debug");
	read_a_counter();
	trial = gtt_trial_begin(dev);
	for_each_call(CALLS(&first_execbuffer, &faulting_execbuffer, &parsed_execbuffer,
			    &aperture_fault, &view_fault, &aperture_pwrite, &paged_pwrite,
			    &caching_change, &tiling_change),
		      call) {
		struct gtt_scene scene;

		gtt_case("%s", call->name);
		scene = gtt_scene_open(&trial, call);
		gtt_scene_close(&scene, &trial);
		gtt_assert(lockdep_is_content(),
			   "lockdep has found a deadlock: see the kernel's log");
	}
}
