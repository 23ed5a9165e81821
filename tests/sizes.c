// SPDX-License-Identifier: MIT
/* Sizes and offsets that do not fit 32 bits, or that wrap around. Pages come only when used. */
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/gtt.h"

#define BEYOND_32_BITS (4 * GTT_GIB)
#define PIECE_BYTES    (4 * GTT_MIB)

/* The kernel's table of interrupts, which it can read and cannot write, is always here. */
#define KERNEL_PAGE ((void *)UINT64_C(0xfffffe0000000000))

#define VALUE 0x512e0000

GTT_TEST(objects, .claim = "mmap-bounds",
	 .doc = "An object is as large as was asked, to the next page, or else it is refused.")
{
	static const uint64_t fitting[] = { 1, GTT_PAGE + 1, BEYOND_32_BITS / 2 + 1,
					    BEYOND_32_BITS - 1, BEYOND_32_BITS + 1 };
	static const uint64_t impossible[] = { 0, -GTT_PAGE + 1, UINT64_MAX };
	struct drm_i915_gem_create huge = { .size = GTT_BIT(44) + GTT_PAGE };

	for (size_t i = 0; i < ARRAY_SIZE(fitting); i++) {
		struct gtt_bo *bo = gtt_bo_create(dev, fitting[i]);

		gtt_assert_eq(bo->size, (fitting[i] + GTT_PAGE - 1) & -GTT_PAGE,
			      "the size of an object for 0x%" PRIx64 " bytes", fitting[i]);
		gtt_assert_eq(lseek(gtt_bo_export(bo), 0, SEEK_END), bo->size,
			      "the size of its dma-buf");
	}
	for (size_t i = 0; i < ARRAY_SIZE(impossible); i++) {
		struct drm_i915_gem_create create = { .size = impossible[i] };
		struct gtt_bo *bo = NULL;
		int result;

		gtt_case("0x%" PRIx64 " bytes", impossible[i]);
		gtt_assert(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_CREATE, &create),
			   "GEM_CREATE has made an object of 0x%llx bytes", create.size);
		result = __gtt_bo_create_userptr(dev, (void *)GTT_GIB, impossible[i] & -GTT_PAGE, 0,
						 &bo);
		gtt_assert(result, "GEM_USERPTR has made an object");
		if (!impossible[i])
			gtt_assert_errno(result, EINVAL, "GEM_USERPTR");
	}

	/* Older kernels refuse this one. */
	gtt_case("more pages than 32 bits can count");
	if (!__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_CREATE, &huge))
		gtt_assert_eq(huge.size, GTT_BIT(44) + GTT_PAGE, "the object's size");
}

GTT_TEST(dumb_buffers, .claim = "mmap-bounds", .needs = GTT_NEEDS_INVASIVE,
	 .doc = "A dumb buffer holds all of its rows, or else it is refused.")
{
	/* DRM itself refuses more than 4 GiB of pixels; the driver's padding can still exceed it.
	 */
	static const uint32_t sides[] = { 1,	     17,      1025,	      16385,
					  1 << 18,   1 << 26, UINT32_MAX / 4, UINT32_MAX - GTT_PAGE,
					  UINT32_MAX };
	int card = gtt_require_open(dev->gpu.card_node, O_RDWR);

	for (uint32_t bytes = 1; bytes <= 4; bytes *= 2) {
		for (size_t i = 0; i < ARRAY_SIZE(sides) * ARRAY_SIZE(sides); i++) {
			struct drm_mode_create_dumb dumb = { .height = sides[i / ARRAY_SIZE(sides)],
							     .width = sides[i % ARRAY_SIZE(sides)],
							     .bpp = 8 * bytes };

			gtt_case("%ux%u pixels of %u bits", dumb.width, dumb.height, dumb.bpp);
			if (drmIoctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb)) {
				gtt_assert((uint64_t)dumb.width * dumb.height > GTT_MIB,
					   "so small a buffer is refused");
				continue;
			}
			gtt_assert(dumb.pitch >= (uint64_t)dumb.width * bytes &&
					   dumb.size >= (uint64_t)dumb.pitch * dumb.height,
				   "the buffer has a pitch of 0x%x and 0x%llx bytes", dumb.pitch,
				   dumb.size);
			drmIoctl(card, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ dumb.handle });
		}
	}
}

static uint32_t read_file(struct gtt_bo *bo, uint64_t offset)
{
	struct drm_i915_gem_mmap map = { .handle = bo->handle, .offset = offset, .size = GTT_PAGE };

	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MMAP, &map);
	return *(uint32_t *)(uintptr_t)map.addr_ptr;
}

GTT_TEST(far_offsets, .claim = "mmap-bounds",
	 .doc = "pwrite and GEM_MMAP use every bit of an offset in an object of over 4 GiB.")
{
	static const uint64_t offsets[] = { 0, BEYOND_32_BITS / 2, BEYOND_32_BITS };
	struct gtt_bo *bo = gtt_bo_create(dev, BEYOND_32_BITS + GTT_PAGE);

	for (uint32_t i = 0; i < ARRAY_SIZE(offsets); i++)
		gtt_bo_pwrite(bo, offsets[i], &(uint32_t){ VALUE + i }, sizeof(uint32_t));
	for (uint32_t i = 0; i < ARRAY_SIZE(offsets); i++)
		gtt_assert_eq(read_file(bo, offsets[i]), VALUE + i, "the dword at 0x%" PRIx64,
			      offsets[i]);
}

/* @bytes of address space, in which one piece of a file is repeated to save memory. */
static char *map_repeatedly(struct gtt_bo *piece, uint64_t bytes)
{
	char *room = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	void *file = gtt_bo_mmap_file(piece);

	gtt_set_up(room != MAP_FAILED, "cannot reserve addresses");
	for (uint64_t done = 0; done < bytes; done += piece->size) {
		gtt_set_up(mremap(file, 0, piece->size, MREMAP_MAYMOVE | MREMAP_FIXED,
				  room + done) != MAP_FAILED,
			   "cannot repeat a mapping");
	}
	return room;
}

GTT_TEST(large_userptr, .claim = "shared", .gens = GTT_GEN8, .needs = GTT_NEEDS_PROBE,
	 .doc = "A userptr object of over 4 GiB is mapped up to its last page.")
{
	struct gtt_bo *piece = gtt_bo_create_marked(dev, PIECE_BYTES), *bo = NULL;
	const uint64_t bytes = BEYOND_32_BITS + PIECE_BYTES;
	struct gtt_binding binding = gtt_binding_of(piece, 0);

	gtt_require(dev->size[GTT_PPGTT] > 2 * bytes, "%s has 32-bit addresses",
		    dev->platform->title);
	gtt_assert_errno(__gtt_bo_create_userptr(dev, map_repeatedly(piece, bytes), bytes,
						 I915_USERPTR_READ_ONLY, &bo),
			 0, "GEM_USERPTR");
	gtt_bo_place(bo, BEYOND_32_BITS);
	gtt_exec_touch(dev, engine, bo);

	binding.read_only = true;
	for (uint64_t offset = 0; offset <= BEYOND_32_BITS; offset += BEYOND_32_BITS / 2) {
		binding.address[GTT_PPGTT] = bo->address + offset;
		gtt_assert_bound(dev, GTT_PPGTT, binding);
	}
}

GTT_TEST(ranges, .claim = "mmap-bounds",
	 .doc = "No call takes a range that leaves its object, even if its end wraps around.")
{
	static const struct {
		uint64_t offset, bytes;
	} ranges[] = {
		{ GTT_PAGE, GTT_PAGE + 8 },  { 2 * GTT_PAGE, 8 },
		{ BEYOND_32_BITS, 8 },	     { 0, BEYOND_32_BITS + 8 },
		{ -GTT_PAGE, 2 * GTT_PAGE }, { BEYOND_32_BITS - GTT_PAGE, 2 * GTT_PAGE },
	};
	struct gtt_bo *bo = gtt_bo_create(dev, 2 * GTT_PAGE);
	/* The driver first checks that the range could lie in user space. */
	char *buffer =
		mmap(NULL, 2 * BEYOND_32_BITS, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	gtt_set_up(buffer != MAP_FAILED, "cannot reserve addresses");
	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		uint64_t offset = ranges[i].offset, bytes = ranges[i].bytes;
		struct drm_i915_gem_mmap map = { bo->handle, .offset = offset, .size = bytes };
		struct drm_i915_gem_exec_object2 object = { bo->handle };
		struct drm_i915_gem_execbuffer2 exec = { (uintptr_t)&object, 1, offset, bytes };

		gtt_case("0x%" PRIx64 " bytes at 0x%" PRIx64, bytes, offset);
		gtt_assert_errno(__gtt_bo_pwrite(bo, offset, buffer, bytes), EINVAL, "pwrite");
		gtt_assert_errno(__gtt_bo_pread(bo, offset, buffer, bytes), EINVAL, "pread");
		gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_MMAP, &map), EINVAL,
				 "GEM_MMAP");

		/* A batch's start and length have 32 bits. */
		if (offset < BEYOND_32_BITS && bytes < BEYOND_32_BITS)
			gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_EXECBUFFER2, &exec),
					 EINVAL, "execbuffer");
	}
}

GTT_TEST(kernel_addresses, .claim = "mmap-bounds",
	 .doc = "No call takes an address of the kernel's for one of its caller's.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, GTT_PAGE), *userptr = NULL;
	struct drm_i915_gem_exec_object2 object = { bo->handle, 1, (uintptr_t)KERNEL_PAGE };
	struct drm_i915_gem_execbuffer2 exec = { (uintptr_t)&object, 1 };

	/* Without pages, with them, and with the other cache level, pwrite takes three ways. */
	gtt_assert_errno(__gtt_bo_pwrite(bo, 0, KERNEL_PAGE, GTT_PAGE), EFAULT, "pwrite");
	for (int level = 0; level < 2; level++) {
		gtt_bo_toggle_cache(bo);
		gtt_bo_set_domain(bo, I915_GEM_DOMAIN_GTT, true);
		gtt_assert_errno(__gtt_bo_pwrite(bo, 0, KERNEL_PAGE, GTT_PAGE), EFAULT,
				 "pwrite to an object with pages");
	}
	gtt_assert_errno(__gtt_bo_create_userptr(dev, KERNEL_PAGE, GTT_PAGE, 0, &userptr), EFAULT,
			 "GEM_USERPTR");

	gtt_bo_write(bo, 0, MI_BATCH_BUFFER_END);
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_EXECBUFFER2, &exec), EFAULT,
			 "execbuffer, for its relocations,");
	exec.buffers_ptr = (uintptr_t)KERNEL_PAGE;
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_EXECBUFFER2, &exec), EFAULT,
			 "execbuffer, for its objects,");
}
