// SPDX-License-Identifier: MIT
/* Getting pages when memory is short, which a cgroup makes it for this process alone. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/gtt.h"

#define CGROUPS "/sys/fs/cgroup"
#define CELL	CGROUPS "/gttcheck"

#define OBJECT_BYTES (4 * GTT_MIB)
#define LIMIT	     (5 * OBJECT_BYTES / 2)
#define OBJECTS	     6
#define SHRINK_SLABS "2"
#define SWAP_SECONDS 10

/* The kernel brings memory.stat up to date every 2 seconds. */
#define STATISTICS_SECONDS 3

/* The kernel reclaims 2 times for a caller that does not want to wait, and 18 for one that does. */
#define PATIENT_ROUNDS 8

/* The two cgroup.procs. Opening a file in a full cell would call the OOM killer. */
static int home, cell;

static void move_to(int cgroup)
{
	gtt_set_up(write(cgroup, "0", 1) == 1, "cannot change cgroup: %s", strerror(errno));
}

static void set_limit(const char *path, uint64_t bytes)
{
	char text[24];
	int result;

	snprintf(text, sizeof(text), "%" PRIu64, bytes);
	result = __gtt_file_write(path, text);
	gtt_set_up(!result, "cannot write to %s: %s", path, strerror(-result));
}

static void remove_cell(void)
{
	rmdir(CELL);
}

static void create_cell(void)
{
	char *groups = gtt_file_read("/proc/self/cgroup"), path[PATH_MAX];
	const char *own = strstr(groups ?: "", "0::");

	gtt_require(own && gtt_file_has(CGROUPS, "cgroup.controllers", "memory"),
		    "this machine has no memory controller in " CGROUPS);
	snprintf(path, sizeof(path), CGROUPS "%s/cgroup.procs", own + strlen("0::"));
	free(groups);
	home = gtt_require_open(path, O_WRONLY);
	if (!gtt_file_has(CGROUPS, "cgroup.subtree_control", "memory")) {
		gtt_setting_undo_by(CGROUPS "/cgroup.subtree_control", "-memory");
		__gtt_file_write(CGROUPS "/cgroup.subtree_control", "+memory");
	}

	remove_cell();
	gtt_require(!mkdir(CELL, 0755), "cannot make " CELL ": %s", strerror(errno));
	atexit(remove_cell);
	cell = gtt_require_open(CELL "/cgroup.procs", O_WRONLY);
	set_limit(CELL "/memory.max", LIMIT);

	/* Nor may the test take a page fault there, as it would to copy a page after a fork. */
	gtt_require(!mlockall(MCL_CURRENT), "cannot lock memory: %s", strerror(errno));
}

/* Only the driver's pages are to meet the limit, and none of the test's own. */
static int ioctl_in_cell(int fd, unsigned long request, void *argument)
{
	int result, error;

	move_to(cell);
	result = drmIoctl(fd, request, argument);
	error = errno;
	move_to(home);
	errno = error;
	return result;
}

static int try_in_cell(struct gtt_bo *bo)
{
	struct gtt_batch *batch = gtt_batch_begin(bo->dev, bo->dev->engines);
	int result;

	gtt_batch_run(batch, 0);
	gtt_batch_use(batch, bo);
	bo->dev->ioctl = ioctl_in_cell;
	result = __gtt_batch_submit(batch, 0);
	bo->dev->ioctl = NULL;
	gtt_batch_wait(batch);
	return result;
}

static bool is_swapping;

static void require_swapping(void)
{
	gtt_require(gtt_can_swap(), "this machine has no swap");
	is_swapping = true;
}

static void run_in_cell(struct gtt_bo *bo)
{
	int result = try_in_cell(bo);

	/* Reclaim gives up after its last round, even if the disk has yet to take the pages. */
	if (is_swapping && result == -ENOMEM)
		gtt_wait_for((result = try_in_cell(bo)) != -ENOMEM, SWAP_SECONDS);
	gtt_assert(!result, "execbuffer gave %s, although reclaim would make room",
		   strerrorname_np(-result));
}

static bool is_retained(struct gtt_bo *bo)
{
	struct drm_i915_gem_madvise advice = { bo->handle, I915_MADV_WILLNEED };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MADVISE, &advice);
	return advice.retained;
}

static struct gtt_bo *create_in_cell(struct gtt_device *dev)
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);

	run_in_cell(bo);
	gtt_bo_mark(bo);
	gtt_assert_mapped(dev, dev->exec_table, bo);
	return bo;
}

GTT_TEST(discards, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "Short of memory, the driver discards the objects that it may, and no other.")
{
	struct gtt_bo *kept, *first;

	create_cell();
	gtt_hold_forcewake(dev);
	kept = create_in_cell(dev);
	first = create_in_cell(dev);
	gtt_bo_set_purgeable(first);
	for (int i = 0; i < OBJECTS; i++)
		gtt_bo_set_purgeable(create_in_cell(dev));

	gtt_assert(!is_retained(first), "the oldest object has not been discarded");
	gtt_exec_touch(dev, engine, kept);
	gtt_assert_mapped(dev, dev->exec_table, kept);
}

GTT_TEST(swaps_objects, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "Objects that exceed memory take turns in it, and keep their contents.")
{
	struct gtt_bo *bos[OBJECTS];

	require_swapping();
	create_cell();
	gtt_hold_forcewake(dev);
	for (size_t i = 0; i < OBJECTS; i++)
		bos[i] = create_in_cell(dev);
	for (size_t i = 0; i < OBJECTS; i++) {
		gtt_case("object %zu comes back", i);
		run_in_cell(bos[i]);
		gtt_assert_mapped(dev, dev->exec_table, bos[i]);
	}
}

static uint64_t count_reclaim_rounds(void)
{
	char *events = gtt_file_read(CELL "/memory.events");
	uint64_t rounds;

	gtt_set_up(gtt_find_number(events ?: "", "max ", &rounds), "memory.events has changed");
	free(events);
	return rounds;
}

/* SET_DOMAIN asks for the pages once, where execbuffer tries again by itself. */
static uint64_t rounds_until_refusal(struct gtt_bo *bo)
{
	struct drm_i915_gem_set_domain set = { bo->handle, I915_GEM_DOMAIN_CPU };
	uint64_t before = count_reclaim_rounds();

	gtt_assert_errno(ioctl_in_cell(bo->dev->fd, DRM_IOCTL_I915_GEM_SET_DOMAIN, &set) ? -errno :
											   0,
			 ENOMEM, "SET_DOMAIN, with nothing to reclaim,");
	return count_reclaim_rounds() - before;
}

/* With swapping forbidden, the number of rounds depends on no disk. */
static void assert_patient(struct gtt_bo *bo)
{
	uint64_t rounds;

	if (access(CELL "/memory.swap.max", F_OK)) {
		gtt_not_checked("how long it waits, since no cgroup can be kept from swapping");
		return;
	}
	set_limit(CELL "/memory.swap.max", 0);

	/* The first call reclaims whatever needs no swap. */
	rounds_until_refusal(bo);
	rounds = rounds_until_refusal(bo);
	gtt_info("%" PRIu64 " rounds of reclaim", rounds);
	gtt_assert(rounds >= PATIENT_ROUNDS,
		   "the driver gives up after %" PRIu64 " rounds of reclaim, too few for swapping",
		   rounds);
	set_limit(CELL "/memory.swap.max", 2 * LIMIT);
}

GTT_TEST(swaps_process, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "With nothing of its own to give up, the driver waits for other memory to swap.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
	char *memory;

	require_swapping();
	create_cell();
	memory = gtt_map_pages(NULL, 2 * OBJECT_BYTES, MAP_PRIVATE);
	move_to(cell);
	memset(memory, 1, 2 * OBJECT_BYTES);
	move_to(home);
	assert_patient(bo);
	run_in_cell(bo);
	gtt_bo_mark(bo);
	gtt_assert_mapped(dev, dev->exec_table, bo);
}

/* Pages that belong to no file stay on these lists for as long as anything holds them. */
static uint64_t bytes_left_in_cell(void)
{
	static const char *const lists[] = { "\ninactive_anon ", "\nactive_anon ",
					     "\nunevictable " };
	uint64_t total = 0, bytes;
	char *counts;

	/* This cannot succeed, but it makes each CPU let go of the pages that it has queued. */
	__gtt_file_write(CELL "/memory.reclaim", "1G");
	counts = gtt_file_read(CELL "/memory.stat");
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		gtt_set_up(gtt_find_number(counts ?: "", lists[i], &bytes),
			   "memory.stat has changed");
		total += bytes;
	}
	free(counts);
	return total;
}

/* @rooms must rise, since a limit below what the cell holds would call the OOM killer. */
static void check_giving_up(struct gtt_device *dev, const uint64_t *rooms, size_t count)
{
	struct gtt_holdings before;

	create_cell();
	if (!access(CELL "/memory.swap.max", F_OK))
		set_limit(CELL "/memory.swap.max", 0);
	gtt_exec_touch(dev, dev->engines, NULL);
	before = gtt_holdings(dev);

	for (size_t i = 0; i < count; i++) {
		struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
		uint64_t room = rooms[i];

		gtt_case("there is room for 0x%" PRIx64 " bytes", room);
		set_limit(CELL "/memory.max", room);
		gtt_assert_eq(-try_in_cell(bo), ENOMEM, "the error of execbuffer");
		gtt_bo_mark(bo);
		gtt_exec_touch(dev, dev->engines, bo);
		gtt_assert_mapped(dev, dev->exec_table, bo);
		gtt_bo_close(bo);
		gtt_assert_no_leak(dev, &before);
	}
}

GTT_TEST(gives_up, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "If memory runs out at an object's first page or a later one, it works afterwards.")
{
	static const uint64_t rooms[] = { 0, OBJECT_BYTES / 2 };

	check_giving_up(dev, rooms, ARRAY_SIZE(rooms));
}

GTT_TEST(frees_pages, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "However few pages an object had got when memory ran out, they go with it.")
{
	static const uint64_t rooms[] = { GTT_PAGE, 2 * GTT_PAGE, 3 * GTT_PAGE, OBJECT_BYTES / 2 };

	check_giving_up(dev, rooms, ARRAY_SIZE(rooms));
	gtt_case("after every failure");
	gtt_assert(gtt_wait_for(!bytes_left_in_cell(), STATISTICS_SECONDS),
		   "0x%" PRIx64 " bytes of the closed objects have not been freed",
		   bytes_left_in_cell());
}

GTT_TEST(by_the_kernel, .claim = "evict", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Called by the kernel, the shrinker takes idle objects that it may, and no other.")
{
	struct gtt_bo *kept = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_bo *busy = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_bo *idle = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding binding;
	struct gtt_batch *spin;

	gtt_tolerate_spinning(dev, engine);
	gtt_exec_touch(dev, engine, kept);
	gtt_exec_touch(dev, engine, idle);
	binding = gtt_binding_of(idle, GTT_IN(dev->exec_table));
	gtt_settle(dev);
	spin = gtt_spin_start(dev, engine, busy);
	gtt_bo_set_purgeable(busy);
	gtt_bo_set_purgeable(idle);

	gtt_set_up(!__gtt_file_write("/proc/sys/vm/drop_caches", SHRINK_SLABS),
		   "cannot have the kernel call its shrinkers");
	gtt_assert(!is_retained(idle), "an idle object that may be discarded still has its pages");
	gtt_assert_released(dev, dev->exec_table, binding);
	gtt_assert(is_retained(busy), "an object has lost its pages under a running batch");
	gtt_assert_mapped(dev, dev->exec_table, busy);

	gtt_spin_stop(spin);
	gtt_exec_touch(dev, engine, kept);
	gtt_assert_mapped(dev, dev->exec_table, kept);
}

GTT_TEST(discarded_is_gone, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "No mapping, copy or batch reaches an object whose pages have been discarded.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE);
	uint32_t *maps[I915_MMAP_OFFSET_UC + 1], dword = 0;

	for (size_t kind = 0; kind < ARRAY_SIZE(maps); kind++) {
		maps[kind] = gtt_bo_mmap(bo, kind);
		*maps[kind] = kind;
	}
	gtt_exec_touch(dev, engine, bo);
	gtt_assert_discardable(bo);
	gtt_assert(!is_retained(bo), "asking for the object again has brought it back");

	for (size_t kind = 0; kind < ARRAY_SIZE(maps); kind++)
		gtt_assert_errno(__gtt_scribble(maps[kind]), EFAULT,
				 "a write through its mapping of kind %zu", kind);
	gtt_assert_errno(__gtt_bo_pwrite(bo, 0, &dword, sizeof(dword)), EFAULT, "pwrite");
	gtt_assert_errno(__gtt_bo_pread(bo, 0, &dword, sizeof(dword)), EFAULT, "pread");
	gtt_assert_errno(__gtt_exec_touch(dev, engine, bo), EFAULT, "execbuffer");
}
