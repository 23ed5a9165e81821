// SPDX-License-Identifier: MIT
/* Objects whose pages belong to somebody else: another driver, another client, a file or a process.
 */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/udmabuf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/gtt.h"

#define OBJECT_PAGES 5
#define OBJECT_BYTES (OBJECT_PAGES * GTT_PAGE)
#define PREAD_START  (GTT_PAGE - 40)
#define HUGE_PAGE    (2 * GTT_MIB)

static uint32_t last_value = 0x54a20000;

static int create_file(void)
{
	int file = memfd_create("gttcheck", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	gtt_set_up(file >= 0 && !ftruncate(file, OBJECT_BYTES), "cannot make a file in memory: %s",
		   strerror(errno));
	return file;
}

static void *map_file(int file, off_t offset, int protection, int flags)
{
	void *map = mmap(NULL, OBJECT_BYTES, protection, flags, file, offset);

	gtt_set_up(map != MAP_FAILED, "cannot map a file: %s", strerror(errno));
	return map;
}

/* Memory of another driver's, and its owner's mapping of it. */
struct foreign {
	int dma_buf;
	void *map;
};

static struct foreign export_from_udmabuf(int device)
{
	struct udmabuf_create create = { create_file(), UDMABUF_FLAGS_CLOEXEC, 0, OBJECT_BYTES };
	struct foreign foreign = { .map = map_file(create.memfd, 0, PROT_WRITE, MAP_SHARED) };

	fcntl(create.memfd, F_ADD_SEALS, F_SEAL_SHRINK);
	foreign.dma_buf = drmIoctl(device, UDMABUF_CREATE, &create);
	gtt_set_up(foreign.dma_buf >= 0, "udmabuf refuses a file: %s", strerror(errno));
	close(create.memfd);
	return foreign;
}

static struct foreign export_from_vgem(int device)
{
	struct drm_mode_create_dumb create = { .height = OBJECT_PAGES,
					       .width = GTT_PAGE,
					       .bpp = 8 };
	struct drm_mode_map_dumb map = { 0 };
	struct foreign foreign;

	gtt_set_up(
		!drmIoctl(device, DRM_IOCTL_MODE_CREATE_DUMB, &create) &&
			(map.handle = create.handle) &&
			!drmIoctl(device, DRM_IOCTL_MODE_MAP_DUMB, &map) &&
			!drmPrimeHandleToFD(device, create.handle, DRM_CLOEXEC, &foreign.dma_buf),
		"vgem gives no object: %s", strerror(errno));
	foreign.map = map_file(device, map.offset, PROT_READ | PROT_WRITE, MAP_SHARED);
	return foreign;
}

static int open_vgem(void)
{
	glob_t nodes = { 0 };
	char path[64];

	/* A desktop would take it for a new GPU. */
	if (gtt_invasive_allowed())
		gtt_module_load("vgem");
	gtt_require(!glob("/sys/devices/*/vgem/drm/card*", 0, NULL, &nodes),
		    "there is no other driver to share with: load vgem");
	snprintf(path, sizeof(path), "/dev/dri/%s", basename(nodes.gl_pathv[0]));
	globfree(&nodes);
	return gtt_require_open(path, O_RDWR);
}

/* Returns a marked object. Its cpu_map is the owner's mapping, and nothing else of that is open. */
static struct gtt_bo *import(struct gtt_device *dev)
{
	int udmabuf = open("/dev/udmabuf", O_RDWR | O_CLOEXEC);
	int device = udmabuf >= 0 ? udmabuf : open_vgem();
	struct foreign foreign = (udmabuf >= 0 ? export_from_udmabuf : export_from_vgem)(device);
	struct gtt_bo *bo = gtt_bo_import(dev, foreign.dma_buf);

	close(foreign.dma_buf);
	close(device);
	bo->cache = GTT_CACHE_NONE;
	bo->cpu_map = foreign.map;
	gtt_bo_mark(bo);
	return bo;
}

/* A store by the GPU goes through the right PTEs, and is seen through the object's CPU mapping. */
static void assert_works(struct gtt_bo *bo)
{
	struct gtt_device *dev = bo->dev;
	uint64_t offset = bo->size - GTT_PAGE;

	gtt_exec_store(dev, gtt_engine(dev, GTT_BCS), gtt_at(bo, offset), ++last_value);
	gtt_assert_mapped(dev, dev->exec_table, bo);
	gtt_assert_holds(dev, dev->exec_table, bo, offset, last_value);
}

static struct gtt_holdings holdings_after_warm_up(struct gtt_device *dev)
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, GTT_PAGE);

	assert_works(bo);
	gtt_exec_touch(dev, dev->engines, NULL);
	gtt_bo_close(bo);
	return gtt_holdings(dev);
}

static void close_and_check(struct gtt_bo *bo, const struct gtt_holdings *before)
{
	struct gtt_device *dev = bo->dev;
	struct gtt_binding binding = gtt_binding_of(bo, GTT_IN(dev->exec_table));

	gtt_bo_close(bo);
	gtt_assert_released(dev, dev->exec_table, binding);
	gtt_assert_no_leak(dev, before);
}

GTT_TEST(
	imported, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	.doc = "Both tables map another driver's pages for an imported object, until it is closed.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_bo *bo = import(dev);
	struct gtt_binding binding;

	assert_works(bo);
	gtt_case("after the shrinker has run");
	gtt_press_memory(dev);
	assert_works(bo);

	gtt_case("through the aperture");
	gtt_bo_fault_in(bo);
	binding = gtt_binding_of(bo, 0);
	binding.address[GTT_GLOBAL] = bo->global_address;
	gtt_assert_bound(dev, GTT_GLOBAL, binding);
	last_value++;
	gtt_bo_pwrite(bo, GTT_PAGE, &last_value, sizeof(last_value));
	gtt_assert_holds(dev, GTT_GLOBAL, bo, GTT_PAGE, last_value);
	gtt_assert_errno(__gtt_bo_pwrite(bo, 0, NULL, GTT_PAGE), EFAULT, "pwrite from nowhere");
	gtt_assert_errno(__gtt_bo_pread(bo, 0, NULL, GTT_PAGE), EFAULT, "pread to nowhere");

	/* The driver has no pages of its own to copy from, and a tiled object cannot be pinned. */
	for (uint32_t tiling = I915_TILING_NONE; tiling <= I915_TILING_X; tiling++) {
		static char copy[OBJECT_BYTES - PREAD_START];

		gtt_case("pread through the aperture, with tiling %" PRIu32, tiling);
		gtt_bo_set_tiling(bo, tiling, GTT_TILE_ROW_BYTES);
		memset(copy, 0, sizeof(copy));
		gtt_bo_flush(bo, 0, bo->size);
		gtt_bo_pread(bo, PREAD_START, copy, sizeof(copy));
		gtt_assert(!memcmp(copy, (char *)bo->cpu_map + PREAD_START, sizeof(copy)),
			   "pread has given other bytes than the object holds");
	}
	close_and_check(bo, &before);
}

GTT_TEST(
	imported_is_flushed, .claim = "coherent", .needs = GTT_NEEDS_PROBE,
	.doc = "With no LLC, another driver's pages are flushed before an engine first reads them.")
{
	uint64_t flushes;
	struct gtt_bo *bo;

	gtt_require(!dev->platform->has_llc, "the engines of %s share the CPU's cache",
		    dev->platform->title);
	flushes = gtt_flush_count(GTT_FLUSH_ALL_CACHES);
	bo = import(dev);
	gtt_ledger_watch(bo->id);
	gtt_exec_touch(dev, engine, bo);
	if (gtt_flush_count(GTT_FLUSH_ALL_CACHES) == flushes)
		gtt_assert_flushed(bo, engine->name);
}

GTT_TEST(exported, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	 .doc = "A dma-buf keeps an object's pages when its client has gone, and only so long.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_device *owner = gtt_open();
	struct gtt_bo *bo = gtt_bo_create_marked(owner, OBJECT_BYTES);
	int dma_buf = gtt_bo_export(bo);
	uint64_t id = bo->id;

	assert_works(bo);
	gtt_bo_close(bo);
	gtt_close(owner);
	gtt_press_memory(dev);

	bo = gtt_bo_import(dev, dma_buf);
	bo->id = id;
	bo->cpu_map = map_file(dma_buf, 0, PROT_READ | PROT_WRITE, MAP_SHARED);
	close(dma_buf);
	assert_works(bo);
	close_and_check(bo, &before);
}

GTT_TEST(held_by_importer, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	 .doc = "While another driver has an object's pages, the shrinker leaves them; no longer.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct drm_i915_gem_madvise advice = { bo->handle, I915_MADV_WILLNEED };
	int importer = open_vgem(), dma_buf = gtt_bo_export(bo);
	uint32_t handle;

	gtt_assert_errno(drmPrimeFDToHandle(importer, dma_buf, &handle) ? -errno : 0, 0,
			 "importing an object into vgem");
	close(dma_buf);
	gtt_bo_set_purgeable(bo);
	gtt_press_memory(dev);
	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_MADVISE, &advice);
	gtt_assert(advice.retained, "the shrinker has taken pages that another device may use");
	assert_works(bo);

	gtt_case("the other driver has let go");
	close(importer);
	gtt_assert_discardable(bo);
	close_and_check(bo, &before);
}

GTT_TEST(reopened, .claim = "shared", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A binding that is closed, and used again before the GPU idles, then stays.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	int dma_buf = gtt_bo_export(bo), awake = gtt_hold_forcewake(dev);
	uint64_t id = bo->id;

	for (int round = 0; round < 2; round++) {
		assert_works(bo);
		gtt_bo_close(bo);
		bo = gtt_bo_import(dev, dma_buf);
		bo->id = id;
	}
	assert_works(bo);
	close(dma_buf);
	close(awake);

	gtt_case("the GPU has gone idle, which ends closed bindings");
	gtt_idle_if_alone(dev);
	gtt_assert_mapped(dev, dev->exec_table, bo);
	assert_works(bo);
	close_and_check(bo, &before);
}

/* A global name gives a new handle each time that it is opened, where a dma-buf gives the old. */
static struct gtt_bo open_by_name(const struct gtt_bo *bo)
{
	struct drm_gem_flink name = { bo->handle };
	struct drm_gem_open again = { 0 };
	struct gtt_bo alias = *bo;

	gtt_ioctl(bo->dev, DRM_IOCTL_GEM_FLINK, &name);
	again.name = name.name;
	gtt_ioctl(bo->dev, DRM_IOCTL_GEM_OPEN, &again);
	alias.handle = again.handle;
	return alias;
}

GTT_TEST(
	two_handles, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	.doc = "A client's two handles to an object lead to one binding, and either may be closed.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_device *client = gtt_open_card();
	struct gtt_bo *bo = gtt_bo_create_marked(client, OBJECT_BYTES);

	for (int used = 0; used <= 1; used++) {
		struct gtt_bo alias = open_by_name(bo);

		gtt_case("a batch has %s the second handle", used ? "used" : "not used");
		assert_works(bo);
		if (used) {
			assert_works(&alias);
			gtt_assert_eq(alias.address, bo->address, "its address by that handle");
		}
		gtt_ioctl(client, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ alias.handle });
		gtt_exec_touch(client, engine, NULL);
		gtt_idle_if_alone(dev);
		assert_works(bo);
	}
	gtt_bo_close(bo);
	gtt_close(client);
	gtt_assert_no_leak(dev, &before);
}

GTT_TEST(one_client_closes, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	 .doc = "An object stays bound for one client when another, that used it too, closes it.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

	for (int whole_client = 0; whole_client <= 1; whole_client++) {
		struct gtt_device *other = gtt_open();
		struct gtt_bo *shared = gtt_bo_share(bo, other);

		gtt_case("the other closes %s", whole_client ? "the device" : "its handle");
		gtt_exec_touch(other, engine, shared);
		assert_works(bo);
		if (whole_client)
			gtt_close(other);
		else
			gtt_bo_close(shared);

		/* Closed bindings go when the GPU next idles. */
		gtt_exec_touch(dev, engine, NULL);
		if (gtt_idle_if_alone(dev))
			gtt_assert_mapped(dev, dev->exec_table, bo);
		assert_works(bo);
		if (!whole_client)
			gtt_close(other);
	}
	close_and_check(bo, &before);
}

GTT_TEST(file_pages, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	 .doc = "A userptr object follows its file's pages when they are punched out or cut off.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	int file = create_file();
	struct gtt_bo *bo = gtt_bo_create_marked_userptr(
		dev, map_file(file, 0, PROT_READ | PROT_WRITE, MAP_SHARED), OBJECT_BYTES, 0);

	assert_works(bo);
	gtt_case("after a hole is punched");
	gtt_set_up(!fallocate(file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, GTT_PAGE, GTT_PAGE),
		   "cannot punch a hole: %s", strerror(errno));
	gtt_bo_mark(bo);
	assert_works(bo);

	gtt_case("after the last page is cut off");
	gtt_set_up(!ftruncate(file, OBJECT_BYTES - GTT_PAGE), "cannot cut a file");
	gtt_assert_errno(__gtt_exec_touch(dev, engine, bo), EFAULT, "execbuffer");
	gtt_assert_absent(dev, dev->exec_table, bo);

	gtt_case("after the file has grown again");
	gtt_set_up(!ftruncate(file, OBJECT_BYTES), "cannot grow a file");
	gtt_bo_mark(bo);
	assert_works(bo);
	close_and_check(bo, &before);
}

GTT_TEST(file_is_dirtied, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	 .doc = "A file's pages that the GPU has written are marked dirty, each under its lock.")
{
	void *memory = map_file(create_file(), 0, PROT_READ | PROT_WRITE, MAP_SHARED);
	struct gtt_bo *bo = gtt_bo_create_marked_userptr(dev, memory, OBJECT_BYTES, 0);
	struct gtt_dirtying before;

	bo->exec_flags = EXEC_OBJECT_WRITE;
	assert_works(bo);
	gtt_ledger_watch(bo->id);
	before = gtt_dirtying_count();
	gtt_bo_close(bo);

	gtt_assert(gtt_settles_to(dev, gtt_dirtying_count().all > before.all),
		   "the pages are not marked dirty, so the GPU's writes may never reach the file");
	gtt_assert(gtt_dirtying_count().unlocked == before.unlocked,
		   "a page is marked dirty without its lock, so truncation can overtake that");
}

GTT_TEST(
	copy_on_write, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	.doc = "A userptr object keeps to its own process's pages after a fork, and after reclaim.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	void *memory = gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE);
	struct gtt_bo *bo = gtt_bo_create_marked_userptr(dev, memory, OBJECT_BYTES, 0);

	for (int bound = 0; bound <= 1; bound++) {
		uint32_t at_fork = gtt_bo_read(bo, OBJECT_BYTES - GTT_PAGE);
		int cue[2], child;

		gtt_case("a fork %s its first use", bound ? "after" : "before");
		gtt_set_up(!pipe(cue), "cannot make a pipe: %s", strerror(errno));
		child = gtt_fork();
		if (!child) {
			close(cue[1]);
			gtt_set_up(!read(cue[0], cue, 1), "cannot wait for the parent");
			gtt_assert_eq(gtt_bo_read(bo, OBJECT_BYTES - GTT_PAGE), at_fork,
				      "the child's copy of what the GPU wrote for the parent");
			gtt_assert_errno(__gtt_exec_touch(dev, engine, bo), EFAULT,
					 "execbuffer by the child");
			exit(GTT_EXIT_SUCCESS);
		}
		assert_works(bo);
		close(cue[1]);
		gtt_join(child);
	}

	gtt_case("after the shrinker and reclaim");
	gtt_press_memory(dev);
	madvise(memory, OBJECT_BYTES, MADV_PAGEOUT);
	assert_works(bo);
	close_and_check(bo, &before);
}

GTT_TEST(large_pages, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	 .doc = "A userptr object that starts and ends inside huge pages maps just its own part.")
{
	char *memory = aligned_alloc(HUGE_PAGE, 2 * HUGE_PAGE);
	struct gtt_bo *bo;

	gtt_set_up(memory, "out of memory");
	if (madvise(memory, 2 * HUGE_PAGE, MADV_HUGEPAGE))
		gtt_not_checked("huge pages, which this kernel lacks");
	bo = gtt_bo_create_marked_userptr(dev, memory + OBJECT_BYTES, HUGE_PAGE + GTT_PAGE, 0);
	bo->padded_size = 2 * HUGE_PAGE;
	gtt_bo_place(bo, gtt_find_hole(dev, bo->padded_size));
	assert_works(bo);
	gtt_assert_scratch(dev, dev->exec_table, bo->address + bo->size,
			   bo->padded_size - bo->size);
}

/* Whether at its creation, with I915_USERPTR_PROBE if @probed, or else at its first use. */
static void assert_memory_refused(struct gtt_device *dev, void *memory, bool probed)
{
	struct gtt_bo *bo = NULL;

	if (probed)
		gtt_assert_errno(
			__gtt_bo_create_userptr(dev, memory, OBJECT_BYTES, I915_USERPTR_PROBE, &bo),
			EFAULT, "GEM_USERPTR with I915_USERPTR_PROBE");
	gtt_assert_errno(__gtt_bo_create_userptr(dev, memory, OBJECT_BYTES, 0, &bo), 0,
			 "GEM_USERPTR");
	gtt_assert_errno(__gtt_exec_touch(dev, dev->engines, bo), EFAULT, "execbuffer");
	gtt_bo_close(bo);
}

GTT_TEST(
	unfit_memory, .claim = "shared", .needs = GTT_NEEDS_PROBE,
	.doc = "Memory that is missing, read-only or the GPU's own backs no writable userptr object.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_bo *other = gtt_bo_create(dev, OBJECT_BYTES);

	for (uint64_t page = 0; page < OBJECT_PAGES; page += OBJECT_PAGES / 2) {
		char *memory = gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE);

		gtt_case("page %" PRIu64 " is read-only", page);
		mprotect(memory + page * GTT_PAGE, GTT_PAGE, PROT_READ);
		assert_memory_refused(dev, memory, false);
		gtt_case("page %" PRIu64 " is missing", page);
		munmap(memory + page * GTT_PAGE, GTT_PAGE);
		assert_memory_refused(dev, memory, true);
	}
	gtt_case("a GTT mapping");
	assert_memory_refused(dev, (void *)gtt_bo_aperture(other, 0), true);
	gtt_bo_close(other);
	gtt_assert_no_leak(dev, &before);
}

/* Each page becomes a mapping of its own, since its neighbours differ from it. */
static char *map_patchwork(unsigned int present, size_t pages)
{
	char *room = gtt_map_pages(NULL, pages * GTT_PAGE, MAP_PRIVATE);

	for (size_t page = 0; page < pages; page++) {
		if (!(present & GTT_BIT(page)))
			munmap(room + page * GTT_PAGE, GTT_PAGE);
		else if (page % 2)
			gtt_map_pages(room + page * GTT_PAGE, GTT_PAGE, MAP_SHARED);
	}
	return room;
}

GTT_TEST(probed_range, .claim = "shared",
	 .doc = "I915_USERPTR_PROBE refuses just the ranges that have a hole, whatever is around.")
{
	enum {
		FIRST = 1,
		PAGES = 3,
		ROOM = FIRST + 2 * PAGES + 1
	};
	const unsigned int range = GTT_BITS(FIRST + PAGES - 1, FIRST);

	for (unsigned int present = 0; present < GTT_BIT(ROOM); present++) {
		char *room = map_patchwork(present, ROOM);
		struct drm_i915_gem_userptr create = { (uintptr_t)room + FIRST * GTT_PAGE,
						       PAGES * GTT_PAGE, I915_USERPTR_PROBE };

		gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_USERPTR, &create),
				 (present & range) == range ? 0 : EFAULT,
				 "probing the pages 0x%02x, with 0x%02x mapped,", range, present);
		munmap(room, ROOM * GTT_PAGE);
	}
}

GTT_TEST(userptr_refusals, .claim = "shared",
	 .doc = "A userptr object cannot be mapped, tiled, exported, copied or unsnooped.")
{
	struct gtt_bo *bo = gtt_bo_create_marked_userptr(
		dev, gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE), OBJECT_BYTES, 0);
	struct drm_i915_gem_set_tiling tile = { bo->handle, I915_TILING_X, GTT_TILE_ROW_BYTES };
	struct drm_i915_gem_caching uncache = { bo->handle, I915_CACHING_NONE };
	struct drm_i915_gem_mmap map_its_file = { .handle = bo->handle, .size = bo->size };
	struct drm_prime_handle export = { .handle = bo->handle };

	/* Its invalidation would have to revoke the mapping, under the same locks of the mm. */
	for (uint64_t kind = I915_MMAP_OFFSET_GTT; kind <= I915_MMAP_OFFSET_UC; kind++) {
		struct drm_i915_gem_mmap_offset get = { .handle = bo->handle, .flags = kind };

		gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_MMAP_OFFSET, &get), ENODEV,
				 "MMAP_OFFSET of kind %" PRIu64, kind);
	}
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_MMAP, &map_its_file), ENXIO,
			 "GEM_MMAP");
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SET_TILING, &tile), ENXIO,
			 "SET_TILING");
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_SET_CACHING, &uncache), ENXIO,
			 "SET_CACHING");
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_PRIME_HANDLE_TO_FD, &export), EINVAL,
			 "exporting it");
	gtt_assert_errno(__gtt_bo_pwrite(bo, 0, &last_value, sizeof(last_value)), EINVAL, "pwrite");
	gtt_assert_errno(__gtt_bo_pread(bo, 0, &last_value, sizeof(last_value)), EINVAL, "pread");
}

GTT_TEST(unmapped_while_busy, .claim = "shared", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A running batch keeps a userptr object's pages, even if their process has gone.")
{
	struct gtt_holdings before = holdings_after_warm_up(dev);
	struct gtt_batch *spin = gtt_spin_begin(dev, gtt_engine(dev, GTT_BCS));
	struct gtt_bo *seen = gtt_map_pages(NULL, 2 * sizeof(*seen), MAP_SHARED);
	struct gtt_batch *late = gtt_batch_create(dev, spin->engine, GTT_PAGE);
	int child;

	gtt_tolerate_spinning(dev, spin->engine);
	gtt_spin_launch(spin);
	child = gtt_fork();
	if (!child) {
		void *memory = gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE);
		struct gtt_bo *bo = gtt_bo_create_marked_userptr(dev, memory, OBJECT_BYTES, 0);

		gtt_batch_use(late, bo);
		gtt_batch_submit(late, 0);
		*seen = *bo;
		gtt_bo_close(bo);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_join(child);

	/* Pages that had been freed would be the first to be handed out, and cleared. */
	memset(gtt_map_pages(NULL, HUGE_PAGE, MAP_PRIVATE), 0, HUGE_PAGE);
	gtt_press_memory(dev);
	gtt_assert_mapped(dev, dev->exec_table, seen);

	gtt_spin_stop(spin);
	gtt_batch_wait(late);
	gtt_batch_destroy(late);
	gtt_assert_released(dev, dev->exec_table, gtt_binding_of(seen, GTT_IN(dev->exec_table)));
	gtt_assert_no_leak(dev, &before);
}

GTT_TEST(userptr_framebuffer, .claim = "shared", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "A framebuffer gives no client a handle to a userptr object.")
{
	struct gtt_device *card = gtt_open_card();
	struct gtt_bo *bo = gtt_bo_create_marked_userptr(
		card, gtt_map_pages(NULL, OBJECT_BYTES, MAP_PRIVATE), OBJECT_BYTES, 0);
	struct drm_mode_fb_cmd fb = { .width = GTT_PAGE / 4,
				      .height = OBJECT_PAGES,
				      .pitch = GTT_PAGE,
				      .bpp = 32,
				      .depth = 24,
				      .handle = bo->handle };

	gtt_require(!__gtt_ioctl(card, DRM_IOCTL_MODE_ADDFB, &fb),
		    "this driver makes no framebuffer of a userptr object");
	fb.handle = 0;
	__gtt_ioctl(card, DRM_IOCTL_MODE_GETFB, &fb);
	gtt_assert(!fb.handle, "GETFB has given out a handle");
}
