// SPDX-License-Identifier: MIT
/* Creating, mapping and marking buffer objects. */
#include <emmintrin.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/batch.h"
#include "lib/check.h"
#include "lib/probe.h"
#include "lib/registers.h"
#include "lib/walk.h"

#define MARK_MAGIC 0x6b72616d /* "mark" */
#define CACHE_LINE 64

/* Longer than the driver takes to find and reset a hung engine. */
#define WAIT_SECONDS 40

static struct gtt_bo *wrap(struct gtt_device *dev, uint32_t handle, uint64_t size)
{
	struct gtt_bo *bo = gtt_calloc(1, sizeof(*bo));

	bo->dev = dev;
	bo->handle = handle;
	bo->size = size;
	bo->cache = dev->platform->has_llc ? GTT_CACHE_LLC : GTT_CACHE_NONE;
	bo->address = GTT_NO_ADDRESS;
	bo->global_address = GTT_NO_ADDRESS;
	return bo;
}

struct gtt_bo *gtt_bo_create(struct gtt_device *dev, uint64_t size)
{
	struct drm_i915_gem_create create = { .size = size };

	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_CREATE, &create);
	return wrap(dev, create.handle, create.size);
}

struct gtt_bo *gtt_bo_create_marked(struct gtt_device *dev, uint64_t size)
{
	struct gtt_bo *bo = gtt_bo_create(dev, size);

	gtt_bo_mark(bo);
	return bo;
}

int __gtt_bo_create_userptr(struct gtt_device *dev, void *memory, uint64_t size, uint32_t flags,
			    struct gtt_bo **bo)
{
	struct drm_i915_gem_userptr create = {
		.user_ptr = (uintptr_t)memory,
		.user_size = size,
		.flags = flags,
	};
	int result = __gtt_ioctl(dev, DRM_IOCTL_I915_GEM_USERPTR, &create);

	if (result)
		return result;
	*bo = wrap(dev, create.handle, size);
	(*bo)->cache = GTT_CACHE_LLC;
	(*bo)->read_only = flags & I915_USERPTR_READ_ONLY;
	(*bo)->cpu_map = memory;
	(*bo)->is_userptr = true;
	return 0;
}

struct gtt_bo *gtt_bo_create_marked_userptr(struct gtt_device *dev, void *memory, uint64_t size,
					    uint32_t flags)
{
	struct gtt_bo *bo = NULL;
	int result = __gtt_bo_create_userptr(dev, memory, size, flags, &bo);

	gtt_check_shortage(-result, "GEM_USERPTR");
	gtt_assert(bo, "GEM_USERPTR gave %s", strerrorname_np(-result));
	gtt_bo_mark(bo);
	return bo;
}

int gtt_bo_export(const struct gtt_bo *bo)
{
	struct drm_prime_handle prime = { .handle = bo->handle, .flags = DRM_CLOEXEC | DRM_RDWR };

	gtt_ioctl(bo->dev, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime);
	return prime.fd;
}

struct gtt_bo *gtt_bo_import(struct gtt_device *dev, int dma_buf)
{
	struct drm_prime_handle prime = { .fd = dma_buf };

	gtt_ioctl(dev, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime);
	return wrap(dev, prime.handle, lseek(dma_buf, 0, SEEK_END));
}

struct gtt_bo *gtt_bo_share(const struct gtt_bo *bo, struct gtt_device *client)
{
	int dma_buf = gtt_bo_export(bo);
	struct gtt_bo *shared = gtt_bo_import(client, dma_buf);

	close(dma_buf);
	shared->id = bo->id;
	shared->cache = bo->cache;
	return shared;
}

struct gtt_bo *gtt_bo_create_unmappable(struct gtt_device *dev, uint64_t pages)
{
	uint64_t size = pages * GTT_PAGE;
	struct gtt_bo *bo;

	if (dev->platform->gen == 8)
		return gtt_bo_create_marked(dev, gtt_probe_info("aperture_bytes") / 2 + size);
	bo = gtt_bo_create_marked(dev, size);
	gtt_bo_place(bo, gtt_find_hole(dev, size));
	gtt_exec_touch(dev, dev->engines, bo);
	return bo;
}

void gtt_bo_close(struct gtt_bo *bo)
{
	struct drm_gem_close close = { .handle = bo->handle };

	if (bo->cpu_map && !bo->is_userptr)
		munmap(bo->cpu_map, bo->size);
	if (bo->aperture_map)
		munmap(bo->aperture_map, bo->size);
	gtt_ioctl(bo->dev, DRM_IOCTL_GEM_CLOSE, &close);
	free(bo);
}

void gtt_bo_mark_copy(struct gtt_bo *bo, void *copy)
{
	/* Freed pages keep their marks, so a number must not repeat even in a later process. */
	gtt_set_up(getrandom(&bo->id, sizeof(bo->id), GRND_INSECURE) == sizeof(bo->id),
		   "no random number: %s", strerror(errno));
	bo->id |= 1;

	for (uint32_t page = 0; page < bo->size / GTT_PAGE; page++) {
		struct gtt_mark mark = { bo->id, page, MARK_MAGIC };

		memcpy((char *)copy + page * GTT_PAGE + GTT_MARK_OFFSET, &mark, sizeof(mark));
	}
}

void gtt_bo_mark(struct gtt_bo *bo)
{
	gtt_bo_mark_copy(bo, gtt_bo_map(bo));
	for (uint64_t offset = GTT_MARK_OFFSET; offset < bo->size; offset += GTT_PAGE)
		gtt_bo_flush(bo, offset, sizeof(struct gtt_mark));
}

int gtt_mark_at(uint64_t dma_address, struct gtt_mark *mark)
{
	int result = __gtt_probe_read(GTT_PROBE_MEMORY, dma_address + GTT_MARK_OFFSET, mark,
				      sizeof(*mark));

	if (result)
		return result;
	return mark->magic == MARK_MAGIC ? 0 : -ENOENT;
}

bool gtt_is_marked_as(uint64_t dma_address, uint64_t id)
{
	struct gtt_mark mark;

	return !gtt_mark_at(dma_address, &mark) && mark.object == id;
}

void gtt_bo_place(struct gtt_bo *bo, uint64_t address)
{
	bo->address = address;
	bo->exec_flags |= EXEC_OBJECT_PINNED | EXEC_OBJECT_SUPPORTS_48B_ADDRESS;
}

uint64_t gtt_bo_address(const struct gtt_bo *bo, enum gtt_table table)
{
	if (bo->dev->platform->gen == 8)
		return table == GTT_GLOBAL ? bo->global_address : bo->address;
	return bo->address != GTT_NO_ADDRESS ? bo->address : bo->global_address;
}

void gtt_bo_set_cache(struct gtt_bo *bo, enum gtt_cache cache)
{
	struct drm_i915_gem_caching set = {
		.handle = bo->handle,
		.caching = cache == GTT_CACHE_NONE ? I915_CACHING_NONE :
			   cache == GTT_CACHE_WT   ? I915_CACHING_DISPLAY :
						     I915_CACHING_CACHED,
	};

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_SET_CACHING, &set);
	bo->cache = cache == GTT_CACHE_WT && !bo->dev->has_write_through ? GTT_CACHE_NONE : cache;
}

void gtt_bo_toggle_cache(struct gtt_bo *bo)
{
	gtt_bo_set_cache(bo, bo->cache == GTT_CACHE_NONE ? GTT_CACHE_LLC : GTT_CACHE_NONE);
}

void gtt_bo_set_tiling(struct gtt_bo *bo, uint32_t tiling, uint32_t stride)
{
	struct drm_i915_gem_set_tiling set = {
		.handle = bo->handle,
		.tiling_mode = tiling,
		.stride = stride,
	};

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_SET_TILING, &set);
}

void gtt_bo_set_domain(struct gtt_bo *bo, uint32_t domain, bool write)
{
	struct drm_i915_gem_set_domain set = { bo->handle, domain, write ? domain : 0 };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_SET_DOMAIN, &set);
}

int __gtt_bo_pwrite(struct gtt_bo *bo, uint64_t offset, const void *data, uint64_t bytes)
{
	struct drm_i915_gem_pwrite pwrite = {
		.handle = bo->handle, .offset = offset, .size = bytes, .data_ptr = (uintptr_t)data
	};

	return __gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_PWRITE, &pwrite);
}

int __gtt_bo_pread(struct gtt_bo *bo, uint64_t offset, void *data, uint64_t bytes)
{
	struct drm_i915_gem_pread pread = {
		.handle = bo->handle, .offset = offset, .size = bytes, .data_ptr = (uintptr_t)data
	};

	return __gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_PREAD, &pread);
}

void gtt_bo_pwrite(struct gtt_bo *bo, uint64_t offset, const void *data, uint64_t bytes)
{
	gtt_assert_errno(__gtt_bo_pwrite(bo, offset, data, bytes), 0, "pwrite");
}

void gtt_bo_pread(struct gtt_bo *bo, uint64_t offset, void *data, uint64_t bytes)
{
	gtt_assert_errno(__gtt_bo_pread(bo, offset, data, bytes), 0, "pread");
}

void gtt_bo_wait(struct gtt_bo *bo)
{
	struct drm_i915_gem_wait wait = {
		.bo_handle = bo->handle,
		.timeout_ns = WAIT_SECONDS * GTT_NS_PER_SECOND,
	};

	gtt_assert_errno(__gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_WAIT, &wait), 0,
			 "waiting %d s for the GPU", WAIT_SECONDS);
}

uint64_t gtt_bo_mmap_offset(struct gtt_bo *bo, uint64_t kind)
{
	struct drm_i915_gem_mmap_offset get = { .handle = bo->handle, .flags = kind };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MMAP_OFFSET, &get);
	return get.offset;
}

void *gtt_bo_mmap(struct gtt_bo *bo, uint64_t kind)
{
	void *map = mmap(NULL, bo->size, PROT_READ | PROT_WRITE, MAP_SHARED, bo->dev->fd,
			 gtt_bo_mmap_offset(bo, kind));

	gtt_assert_errno(map == MAP_FAILED ? -errno : 0, 0, "mapping an object");
	return map;
}

void *gtt_bo_mmap_file(struct gtt_bo *bo)
{
	struct drm_i915_gem_mmap map = { .handle = bo->handle, .size = bo->size };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MMAP, &map);
	return (void *)(uintptr_t)map.addr_ptr;
}

void *gtt_bo_map(struct gtt_bo *bo)
{
	if (!bo->cpu_map)
		bo->cpu_map = gtt_bo_mmap(bo, I915_MMAP_OFFSET_WB);
	return bo->cpu_map;
}

void gtt_bo_flush(struct gtt_bo *bo, uint64_t offset, uint64_t bytes)
{
	char *map = gtt_bo_map(bo);

	_mm_mfence();
	for (uint64_t line = offset - offset % CACHE_LINE; line < offset + bytes;
	     line += CACHE_LINE)
		_mm_clflush(map + line);
	/* Atoms let a load pass the last flush unless it is repeated. */
	_mm_clflush(map + offset + bytes - 1);
	_mm_mfence();
}

static volatile uint32_t *dword_of(const struct gtt_bo *bo, void *map, uint64_t offset)
{
	gtt_set_up(offset < bo->size && offset % sizeof(uint32_t) == 0,
		   "0x%" PRIx64 " is no dword of an object of 0x%" PRIx64 " bytes", offset,
		   bo->size);
	return (volatile uint32_t *)map + offset / sizeof(uint32_t);
}

uint32_t gtt_bo_read(struct gtt_bo *bo, uint64_t offset)
{
	volatile uint32_t *dword = dword_of(bo, gtt_bo_map(bo), offset);

	gtt_bo_flush(bo, offset, sizeof(*dword));
	return *dword;
}

void gtt_bo_write(struct gtt_bo *bo, uint64_t offset, uint32_t value)
{
	volatile uint32_t *dword = dword_of(bo, gtt_bo_map(bo), offset);

	/* First drop the line: if it is stale, writing it back would undo the GPU's writes. */
	gtt_bo_flush(bo, offset, sizeof(*dword));
	*dword = value;
	gtt_bo_flush(bo, offset, sizeof(*dword));
}

volatile uint32_t *gtt_bo_aperture(struct gtt_bo *bo, uint64_t offset)
{
	if (!bo->aperture_map)
		bo->aperture_map = gtt_bo_mmap(bo, I915_MMAP_OFFSET_GTT);
	return dword_of(bo, bo->aperture_map, offset);
}

void gtt_bo_flush_aperture(struct gtt_bo *bo)
{
	struct drm_i915_reg_read posting = { RING_TIMESTAMP(bo->dev->engines->base) };

	/* The driver flushes when an object leaves the GTT write domain. */
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_GTT, true);
	gtt_bo_set_domain(bo, I915_GEM_DOMAIN_CPU, false);

	/* It makes no posting read unless the GPU is held awake, as for 250 ms after a fault. */
	gtt_ioctl(bo->dev, DRM_IOCTL_I915_REG_READ, &posting);
}

uint64_t gtt_aperture_address(const volatile void *address)
{
	uint64_t global = GTT_NO_ADDRESS;
	int result =
		__gtt_probe_read(GTT_PROBE_APERTURE, (uintptr_t)address, &global, sizeof(global));

	gtt_set_up(!result || result == -ENOENT, "the probe cannot look up a GTT mapping: %s",
		   strerror(-result));
	return global;
}

uint64_t gtt_bo_aperture_address(struct gtt_bo *bo, uint64_t offset)
{
	return gtt_aperture_address(gtt_bo_aperture(bo, offset));
}

int __gtt_scribble(volatile void *address)
{
	return syscall(SYS_getcpu, address, NULL, NULL) ? -errno : 0;
}

void gtt_bo_fault_in(struct gtt_bo *bo)
{
	(void)*gtt_bo_aperture(bo, 0);
	bo->global_address = gtt_bo_aperture_address(bo, 0);
	gtt_assert(bo->global_address != GTT_NO_ADDRESS,
		   "a GTT mapping that was just touched does not lead into the aperture");
}

void gtt_bo_guard_global(struct gtt_bo *bo)
{
	gtt_probe_limit_privilege(gtt_bo_aperture(bo, 0), bo->global_address);
}

bool gtt_bo_try_fault_in(struct gtt_bo *bo)
{
	if (!gtt_applies(gtt_bo_can_fault_in(bo), "snooped objects, which the aperture refuses"))
		return false;
	gtt_bo_fault_in(bo);
	return true;
}

bool gtt_bo_can_fault_in(const struct gtt_bo *bo)
{
	return !bo->is_userptr && (bo->dev->platform->has_llc || bo->cache == GTT_CACHE_NONE);
}
