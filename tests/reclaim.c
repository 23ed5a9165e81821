// SPDX-License-Identifier: MIT
/* Getting pages when memory is short, which a cgroup makes it for this process alone. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/gtt.h"

#define CGROUPS "/sys/fs/cgroup"
#define CELL	CGROUPS "/gttcheck"

#define OBJECT_BYTES (4 * GTT_MIB)
#define LIMIT	     (5 * OBJECT_BYTES / 2)
#define OBJECTS	     6

static char home[512];

static void write_setting(const char *path, uint64_t value)
{
	char text[24];
	int result;

	snprintf(text, sizeof(text), "%" PRIu64, value);
	result = __gtt_file_write(path, text);
	gtt_set_up(!result, "cannot write to %s: %s", path, strerror(-result));
}

static void remove_cell(void)
{
	__gtt_file_write(home, "0");
	rmdir(CELL);
}

static void create_cell(void)
{
	char *groups = gtt_file_read("/proc/self/cgroup");
	const char *own = strstr(groups ?: "", "0::");

	gtt_require(own && gtt_file_has(CGROUPS, "cgroup.controllers", "memory"),
		    "this machine has no memory controller in " CGROUPS);
	snprintf(home, sizeof(home), CGROUPS "%s/cgroup.procs", own + strlen("0::"));
	free(groups);
	if (!gtt_file_has(CGROUPS, "cgroup.subtree_control", "memory")) {
		gtt_setting_undo_by(CGROUPS "/cgroup.subtree_control", "-memory");
		__gtt_file_write(CGROUPS "/cgroup.subtree_control", "+memory");
	}

	rmdir(CELL);
	gtt_require(!mkdir(CELL, 0755), "cannot make " CELL ": %s", strerror(errno));
	atexit(remove_cell);
	write_setting(CELL "/memory.max", LIMIT);
}

/* Only the driver's pages are to meet the limit. The test's own would call the OOM killer. */
static void run_in_cell(struct gtt_bo *bo)
{
	struct gtt_batch *batch = gtt_batch_begin(bo->dev, bo->dev->engines);
	int result;

	gtt_batch_run(batch, 0);
	gtt_batch_use(batch, bo);
	write_setting(CELL "/cgroup.procs", 0);
	result = __gtt_batch_submit(batch, 0);
	write_setting(home, 0);
	gtt_assert(!result, "execbuffer gave %s, although reclaim would make room",
		   strerrorname_np(-result));
	gtt_batch_wait(batch);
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

	gtt_require(gtt_can_swap(), "this machine has no swap");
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

GTT_TEST(swaps_process, .claim = "evict", .needs = GTT_NEEDS_PROBE,
	 .doc = "With nothing of its own to give up, the driver waits for other memory to swap.")
{
	char *memory = gtt_map_pages(NULL, 2 * OBJECT_BYTES, MAP_PRIVATE);

	gtt_require(gtt_can_swap(), "this machine has no swap");
	create_cell();
	write_setting(CELL "/cgroup.procs", 0);
	memset(memory, 1, 2 * OBJECT_BYTES);
	write_setting(home, 0);
	create_in_cell(dev);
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

	/* In a system call, a page fault that fails is an error and not a signal. */
	for (size_t kind = 0; kind < ARRAY_SIZE(maps); kind++)
		gtt_assert_errno(syscall(SYS_getcpu, maps[kind], NULL, NULL) ? -errno : 0, EFAULT,
				 "a write through its mapping of kind %zu", kind);
	gtt_assert_errno(__gtt_bo_pwrite(bo, 0, &dword, sizeof(dword)), EFAULT, "pwrite");
	gtt_assert_errno(__gtt_bo_pread(bo, 0, &dword, sizeof(dword)), EFAULT, "pread");
	gtt_assert_errno(__gtt_exec_touch(dev, engine, bo), EFAULT, "execbuffer");
}
