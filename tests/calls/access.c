// SPDX-License-Identifier: MIT
/* Page faults, copies, and changes to an object. */
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/calls/calls.h"

#define STRIDE 512

static void map_tiled(struct gtt_scene *scene)
{
	gtt_bo_set_tiling(scene->subject, I915_TILING_X, STRIDE);
	scene->mapping = gtt_bo_mmap(scene->subject, I915_MMAP_OFFSET_GTT);
}

/* On Gen6/7 that makes the page fault bind a view. */
static void map_bound(struct gtt_scene *scene)
{
	bind_subject(scene);
	map_tiled(scene);
}

static void map_for_cpu(struct gtt_scene *scene)
{
	scene->mapping = gtt_bo_mmap(scene->subject, I915_MMAP_OFFSET_WC);
}

static int touch(struct gtt_scene *scene)
{
	return GTT_SUFFER(__gtt_scribble(scene->mapping));
}

static void check_mapping(struct gtt_scene *scene)
{
	struct gtt_fence fence = { gtt_aperture_address(scene->mapping), GTT_SCENE_BYTES,
				   I915_TILING_X, STRIDE };
	struct gtt_binding binding = gtt_binding_of(scene->subject, 0);

	gtt_assert(fence.address != GTT_NO_ADDRESS, "the page fault has mapped nothing");
	binding.address[GTT_GLOBAL] = fence.address;
	gtt_assert_bound(scene->client, GTT_GLOBAL, binding);
	gtt_assert_fence(scene->client, fence);
}

const struct gtt_call aperture_fault = { "a page fault in a GTT mapping", map_tiled, touch,
					 check_mapping };
const struct gtt_call view_fault = { "a page fault in the GTT mapping of a bound object", map_bound,
				     touch, check_mapping };
const struct gtt_call cpu_fault = { "a page fault in a CPU mapping", map_for_cpu, touch };

/* pwrite takes the aperture only for an uncached, clean object, while the GPU is held awake. */
static void prepare_aperture_copy(struct gtt_scene *scene)
{
	gtt_bo_set_cache(scene->subject, GTT_CACHE_NONE);
	gtt_bo_set_domain(scene->subject, I915_GEM_DOMAIN_GTT, false);
	gtt_bo_fault_in(scene->bos[1]);
}

static void prepare_copy_by_page(struct gtt_scene *scene)
{
	gtt_bo_set_tiling(scene->subject, I915_TILING_X, STRIDE);
	prepare_aperture_copy(scene);
}

/* A copy from user space that fails fills the rest of its target with zeros. */
static void restore_marks(struct gtt_scene *scene)
{
	struct gtt_device plain = *scene->client;
	struct gtt_bo subject = { &plain, scene->subject->handle, .size = GTT_SCENE_BYTES };
	char *file;

	plain.ioctl = NULL;
	file = gtt_bo_mmap_file(&subject);
	for (uint64_t offset = GTT_MARK_OFFSET; offset < GTT_SCENE_BYTES; offset += GTT_PAGE)
		memcpy(file + offset, scene->contents + offset, sizeof(struct gtt_mark));
	munmap(file, GTT_SCENE_BYTES);
}

static int write_subject(struct gtt_scene *scene)
{
	int result;

	memset(scene->contents, 0xe2, GTT_MARK_OFFSET);
	result = __gtt_bo_pwrite(scene->subject, 0, scene->contents, GTT_SCENE_BYTES);
	if (result)
		restore_marks(scene);
	return result;
}

static int read_subject(struct gtt_scene *scene)
{
	memset(scene->contents, 0xe2, GTT_MARK_OFFSET);
	return __gtt_bo_pread(scene->subject, 0, scene->contents, GTT_SCENE_BYTES);
}

static void check_copy(struct gtt_scene *scene)
{
	gtt_bo_flush(scene->subject, 0, GTT_SCENE_BYTES);
	gtt_assert(!memcmp(gtt_bo_map(scene->subject), scene->contents, GTT_SCENE_BYTES),
		   "the call has succeeded, and the object differs from the caller's buffer");
}

const struct gtt_call file_pwrite = { "pwrite to a new object", NULL, write_subject, check_copy };
const struct gtt_call bound_pwrite = { "pwrite to a bound object", bind_subject, write_subject,
				       check_copy };
const struct gtt_call aperture_pwrite = { "pwrite through the aperture", prepare_aperture_copy,
					  write_subject, check_copy };
const struct gtt_call paged_pwrite = { "pwrite page by page", prepare_copy_by_page, write_subject,
				       check_copy };
const struct gtt_call plain_pread = { "pread", NULL, read_subject, check_copy };

static int peek(struct gtt_scene *scene)
{
	int memory = gtt_require_open("/proc/self/mem", O_RDONLY);
	long bytes;

	memset(scene->contents, 0xe2, GTT_MARK_OFFSET);
	bytes = GTT_SUFFER(
		pread(memory, scene->contents, GTT_MARK_OFFSET, (uintptr_t)scene->mapping));
	close(memory);

	/* The kernel does not say why it could not read. */
	return bytes == GTT_MARK_OFFSET ? 0 : -EINTR;
}

const struct gtt_call debugger_read = { "a debugger's read", map_for_cpu, peek, check_copy };

static int sync_dma_buf(struct gtt_scene *scene, uint64_t when)
{
	struct dma_buf_sync sync = { when | DMA_BUF_SYNC_RW };
	struct gtt_device plain = *scene->client;
	int dma_buf, result;

	plain.ioctl = NULL;
	dma_buf = gtt_bo_export(&(struct gtt_bo){ &plain, scene->subject->handle });
	result = GTT_SUFFER(ioctl(dma_buf, DMA_BUF_IOCTL_SYNC, &sync)) ? -errno : 0;
	close(dma_buf);
	return result;
}

static int begin_access(struct gtt_scene *scene)
{
	return sync_dma_buf(scene, DMA_BUF_SYNC_START);
}

static int end_access(struct gtt_scene *scene)
{
	return sync_dma_buf(scene, DMA_BUF_SYNC_END);
}

const struct gtt_call access_start = { "the start of access to a dma-buf", NULL, begin_access };
const struct gtt_call access_end = { "the end of access to a dma-buf", NULL, end_access };

static int set_domain(struct gtt_scene *scene)
{
	struct drm_i915_gem_set_domain set = { scene->subject->handle, I915_GEM_DOMAIN_GTT,
					       I915_GEM_DOMAIN_GTT };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_SET_DOMAIN, &set);
}

/* To the level that an object does not start with. */
static int set_caching(struct gtt_scene *scene)
{
	bool cached = !scene->client->platform->has_llc;
	struct drm_i915_gem_caching set = { scene->subject->handle, cached };
	int result = __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_SET_CACHING, &set);

	if (!result)
		scene->subject->cache = cached ? GTT_CACHE_LLC : GTT_CACHE_NONE;
	return result;
}

static void bind_globally(struct gtt_scene *scene)
{
	gtt_bo_fault_in(scene->subject);
}

static int set_tiling(struct gtt_scene *scene)
{
	struct drm_i915_gem_set_tiling set = { scene->subject->handle, I915_TILING_Y, STRIDE };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_SET_TILING, &set);
}

static void check_tiling(struct gtt_scene *scene)
{
	struct gtt_fence fence = { .size = 4 * GTT_PAGE,
				   .tiling = I915_TILING_Y,
				   .stride = STRIDE };

	gtt_bo_fault_in(scene->subject);
	fence.address = scene->subject->global_address;
	gtt_assert_fence(scene->client, fence);
}

const struct gtt_call domain_change = { "SET_DOMAIN", NULL, set_domain };
const struct gtt_call caching_change = { "SET_CACHING", bind_subject, set_caching };
const struct gtt_call tiling_change = { "SET_TILING", bind_globally, set_tiling, check_tiling };
