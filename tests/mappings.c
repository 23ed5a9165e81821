// SPDX-License-Identifier: MIT
/* The memory types of the CPU's mappings. A wrong one hides writes in a cache, or is very slow. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "lib/gtt.h"

#define OBJECT_BYTES (3 * GTT_PAGE)

static bool read_type(const volatile char *address, char type[sizeof("WB")])
{
	(void)*address;
	return !__gtt_probe_read(GTT_PROBE_MEMORY_TYPE, (uintptr_t)address, type, strlen("WB"));
}

static void assert_type(const volatile char *map, const char *wanted)
{
	for (uint64_t offset = 0; offset < OBJECT_BYTES; offset += GTT_PAGE) {
		char type[sizeof("WB")] = "";

		/* Another client may make the driver revoke a GTT mapping at any moment. */
		gtt_set_up(gtt_wait_for(read_type(map + offset, type), GTT_SETTLE_SECONDS),
			   "the probe cannot look up a mapping");
		gtt_assert(!strcmp(type, wanted), "the CPU maps page %" PRIu64 " as %s, and not %s",
			   offset / GTT_PAGE, type, wanted);
	}
}

static void check_type(void *map, const char *wanted)
{
	void *elsewhere = gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE);
	int child;

	assert_type(map, wanted);
	gtt_set_up(!mprotect(map, OBJECT_BYTES, PROT_READ) &&
			   mremap(map, OBJECT_BYTES, OBJECT_BYTES, MREMAP_MAYMOVE | MREMAP_FIXED,
				  elsewhere) == elsewhere,
		   "cannot protect and move a mapping: %s", strerror(errno));
	assert_type(elsewhere, wanted);

	child = gtt_fork();
	if (!child) {
		assert_type(elsewhere, wanted);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_join(child);
	munmap(elsewhere, OBJECT_BYTES);
}

static int map_combining(struct gtt_bo *bo, void **map)
{
	struct drm_i915_gem_mmap call = { bo->handle, .size = bo->size, .flags = I915_MMAP_WC };
	int result = __gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MMAP, &call);

	*map = (void *)(uintptr_t)call.addr_ptr;
	return result;
}

GTT_TEST(types, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	 .doc = "Each kind of mapping has its memory type, also when moved or inherited.")
{
	static const char *const types[] = { [I915_MMAP_OFFSET_GTT] = "WC",
					     [I915_MMAP_OFFSET_WC] = "WC",
					     [I915_MMAP_OFFSET_WB] = "WB",
					     [I915_MMAP_OFFSET_UC] = "UC" };
	struct gtt_bo *bo = gtt_bo_create(dev, OBJECT_BYTES);
	void *map;

	for (uint64_t kind = 0; kind < ARRAY_SIZE(types); kind++) {
		gtt_case("MMAP_OFFSET of kind %" PRIu64, kind);
		check_type(gtt_bo_mmap(bo, kind), types[kind]);
	}

	gtt_case("GEM_MMAP with I915_MMAP_WC");
	gtt_assert_errno(map_combining(bo, &map), 0, "GEM_MMAP");
	check_type(map, "WC");
	gtt_case("GEM_MMAP");
	check_type(gtt_bo_mmap_file(bo), "WB");

	gtt_case("a dma-buf");
	map = mmap(NULL, OBJECT_BYTES, PROT_WRITE, MAP_SHARED, gtt_bo_export(bo), 0);
	gtt_assert_errno(map == MAP_FAILED ? -errno : 0, 0, "mmap");
	check_type(map, "WB");
}

static struct gtt_bo *subject;
static void *replacement;

static void map_subject(void)
{
	void *map;
	int result = map_combining(subject, &map);

	if (result != -ENOMEM)
		gtt_assert_errno(result, 0, "GEM_MMAP");
}

/* The call has not yet told anyone the address. */
static void replace_mapping(void)
{
	char *maps = gtt_file_read("/proc/self/maps"),
	     *line = strstr(maps ?: "", "/i915 (deleted)");

	replacement = NULL;
	if (line) {
		line = (char *)memrchr(maps, '\n', line - maps) + 1;
		replacement = gtt_map_pages((void *)(uintptr_t)strtoull(line, NULL, 16),
					    OBJECT_BYTES, MAP_PRIVATE);
	}
	free(maps);
}

static void check_replacement(void)
{
	gtt_set_up(replacement, "/proc/self/maps does not list the new mapping");
	memset(replacement, 0, OBJECT_BYTES);
	assert_type(replacement, "WB");
	munmap(replacement, OBJECT_BYTES);
}

GTT_TEST(replaced, .claim = "concurrent", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Wherever GEM_MMAP is paused, it changes the type of no mapping but its own.")
{
	static const struct gtt_actor mapping = { "GEM_MMAP", NULL, map_subject };
	static const struct gtt_actor replacing = { "mmap", NULL, replace_mapping,
						    check_replacement };

	subject = gtt_bo_create(dev, OBJECT_BYTES);
	gtt_race_run(&(struct gtt_race){ .paused = &mapping, .rivals = { &replacing } });
}
