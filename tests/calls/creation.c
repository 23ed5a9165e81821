// SPDX-License-Identifier: MIT
/* Calls that make something new. */
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/calls/calls.h"

static int create_object(struct gtt_scene *scene)
{
	struct drm_i915_gem_create create = { .size = GTT_SCENE_BYTES };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_CREATE, &create);
}

static int create_placed_object(struct gtt_scene *scene)
{
	struct drm_i915_gem_memory_class_instance system = { I915_MEMORY_CLASS_SYSTEM };
	struct drm_i915_gem_create_ext_memory_regions regions = {
		.base.name = I915_GEM_CREATE_EXT_MEMORY_REGIONS,
		.num_regions = 1,
		.regions = (uintptr_t)&system,
	};
	struct drm_i915_gem_create_ext create = { .size = GTT_SCENE_BYTES,
						  .extensions = (uintptr_t)&regions };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_CREATE_EXT, &create);
}

static int create_userptr(struct gtt_scene *scene)
{
	struct drm_i915_gem_userptr create = { (uintptr_t)scene->contents, GTT_SCENE_BYTES };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_USERPTR, &create);
}

static int get_mmap_offset(struct gtt_scene *scene)
{
	struct drm_i915_gem_mmap_offset get = { .handle = scene->subject->handle };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_MMAP_OFFSET, &get);
}

static int map_subject(struct gtt_scene *scene)
{
	struct gtt_device plain = *scene->client;
	struct gtt_bo subject = { &plain, scene->subject->handle };
	uint64_t offset;
	long map;

	plain.ioctl = NULL;
	offset = gtt_bo_mmap_offset(&subject, I915_MMAP_OFFSET_GTT);
	map = GTT_SUFFER(mmap(NULL, GTT_SCENE_BYTES, PROT_READ, MAP_SHARED, plain.fd, offset));
	return map == -1 ? -errno : munmap((void *)map, GTT_SCENE_BYTES);
}

static int create_context(struct gtt_scene *scene)
{
	struct drm_i915_gem_context_create create = { 0 };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_CONTEXT_CREATE, &create);
}

static int create_space(struct gtt_scene *scene)
{
	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_VM_CREATE,
			   &(struct drm_i915_gem_vm_control){ 0 });
}

static int export_subject(struct gtt_scene *scene)
{
	struct drm_prime_handle prime = { .handle = scene->subject->handle, .flags = DRM_CLOEXEC };
	int result = __gtt_ioctl(scene->client, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime);

	return result ?: close(prime.fd);
}

static int open_client(struct gtt_scene *scene)
{
	int fd = GTT_SUFFER(open(scene->client->gpu.render_node, O_RDWR | O_CLOEXEC));

	return fd < 0 ? -errno : close(fd);
}

const struct gtt_call object_creation = { "GEM_CREATE", NULL, create_object,
					  .needs_own_client = true };
const struct gtt_call placed_creation = { "GEM_CREATE_EXT", NULL, create_placed_object,
					  .needs_own_client = true };
const struct gtt_call userptr_creation = { "GEM_USERPTR", NULL, create_userptr,
					   .needs_own_client = true };
const struct gtt_call offset_creation = { "MMAP_OFFSET", NULL, get_mmap_offset };
const struct gtt_call mapping_creation = { "mmap", NULL, map_subject };
const struct gtt_call context_creation = { "CONTEXT_CREATE", NULL, create_context,
					   .needs_own_client = true };
const struct gtt_call client_creation = { "open", NULL, open_client };
const struct gtt_call space_creation = { "VM_CREATE", NULL, create_space,
					 .needs_own_client = true };
const struct gtt_call dma_buf_creation = { "exporting an object", NULL, export_subject };
