// SPDX-License-Identifier: MIT
/* Execbuffers that take different paths through the driver. */
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "tests/calls/calls.h"

#define VALUE 0xe2202000

/* A batch that stores to the objects from @first on. */
static void build_batch(struct gtt_scene *scene, size_t first)
{
	struct gtt_device *dev = scene->context ?: scene->client;

	scene->batch = gtt_batch_create(dev, gtt_engine(dev, GTT_BCS), GTT_PAGE);
	for (size_t i = first; i < GTT_SCENE_OBJECTS; i++)
		gtt_emit_store(scene->batch, gtt_at(scene->bos[i], 0), VALUE);
}

static void prepare_lone_batch(struct gtt_scene *scene)
{
	build_batch(scene, GTT_SCENE_OBJECTS);
	gtt_emit(scene->batch, MI_NOOP);
}

static void prepare_binding(struct gtt_scene *scene)
{
	gtt_bo_place(scene->subject, scene->seam - GTT_PAGE);
	gtt_bo_set_domain(scene->bos[1], I915_GEM_DOMAIN_CPU, true);
	scene->bos[1]->exec_flags = EXEC_OBJECT_CAPTURE;
	if (scene->client->platform->gen < 8)
		scene->bos[2]->exec_flags = EXEC_OBJECT_NEEDS_GTT;
	build_batch(scene, 0);
}

void bind_subject(struct gtt_scene *scene)
{
	gtt_bo_place(scene->subject, scene->seam - GTT_PAGE);
	gtt_exec_touch(scene->client, scene->client->engines, scene->subject);
}

static void prepare_eviction(struct gtt_scene *scene)
{
	bind_subject(scene);
	gtt_bo_place(scene->bos[1], scene->seam);
	build_batch(scene, 1);
}

/* The subject lies in the middle of the space, three quarters of which another object needs. */
static void prepare_repacking(struct gtt_scene *scene)
{
	struct gtt_device *dev = scene->client;
	uint64_t space = MIN(dev->size[dev->exec_table], 4 * GTT_GIB);

	gtt_bo_place(scene->subject, space / 2);
	gtt_exec_touch(dev, dev->engines, scene->subject);
	scene->subject->exec_flags = 0;
	scene->bos[1]->padded_size = space / 4 * 3;
	build_batch(scene, 0);
}

static void prepare_userptr(struct gtt_scene *scene)
{
	scene->mapping = gtt_map_pages(NULL, GTT_SCENE_BYTES, MAP_PRIVATE);
	gtt_bo_close(scene->bos[1]);
	scene->bos[1] =
		gtt_bo_create_marked_userptr(scene->client, scene->mapping, GTT_SCENE_BYTES, 0);
	build_batch(scene, 0);
}

static void prepare_userptr_with_pages(struct gtt_scene *scene)
{
	prepare_userptr(scene);
	gtt_bo_set_domain(scene->bos[1], I915_GEM_DOMAIN_CPU, false);
}

static void prepare_context(struct gtt_scene *scene)
{
	scene->context = gtt_open_context(scene->client, 0);
	scene->batch = gtt_batch_create(scene->context, scene->client->engines, GTT_PAGE);
	gtt_emit_store(scene->batch, gtt_at(scene->bos[GTT_SCENE_OBJECTS - 1], 0), VALUE);
}

/* Gen7's parser would refuse a store. */
static void prepare_parsing(struct gtt_scene *scene)
{
	scene->batch =
		gtt_batch_create(scene->client, gtt_engine(scene->client, GTT_BCS), GTT_PAGE);
	scene->unmarked = gtt_bo_create(scene->client, GTT_PAGE);
	gtt_emit_fill(scene->batch, gtt_at(scene->unmarked, 0), GTT_PAGE, VALUE);
}

static int submit(struct gtt_scene *scene)
{
	return __gtt_batch_submit(scene->batch, 0);
}

static int submit_parsed(struct gtt_scene *scene)
{
	return __gtt_batch_submit(scene->batch, GTT_EXEC_PARSED);
}

static void check_fill(struct gtt_scene *scene)
{
	gtt_batch_wait(scene->batch);
	gtt_assert_eq(gtt_bo_read(scene->unmarked, 0), VALUE, "what a parsed batch filled");
}

static void check_stores(struct gtt_scene *scene)
{
	struct gtt_batch *batch = scene->batch;

	gtt_batch_wait(batch);
	for (size_t i = 0; i < batch->object_count; i++) {
		gtt_assert_holds(batch->dev, batch->dev->exec_table, batch->objects[i], 0, VALUE);
		gtt_bo_write(batch->objects[i], 0, 0);
	}
}

static uint32_t syncobj;
static int in_fence = -1;

static void prepare_fences(struct gtt_scene *scene)
{
	struct drm_syncobj_create create = { .flags = DRM_SYNCOBJ_CREATE_SIGNALED };
	struct drm_syncobj_handle export = {
		.flags = DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE
	};

	prepare_binding(scene);
	gtt_ioctl(scene->client, DRM_IOCTL_SYNCOBJ_CREATE, &create);
	syncobj = export.handle = create.handle;
	gtt_ioctl(scene->client, DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, &export);
	close(in_fence);
	in_fence = export.fd;
}

static int (*plain_ioctl)(int fd, unsigned long request, void *argument);

static int ioctl_with_fences(int fd, unsigned long request, void *argument)
{
	struct drm_i915_gem_exec_fence array = { syncobj,
						 I915_EXEC_FENCE_WAIT | I915_EXEC_FENCE_SIGNAL };
	struct drm_i915_gem_execbuffer2 *exec = argument;
	int result;

	exec->flags |= I915_EXEC_FENCE_IN | I915_EXEC_FENCE_OUT | I915_EXEC_FENCE_ARRAY;
	exec->rsvd2 = in_fence;
	exec->cliprects_ptr = (uintptr_t)&array;
	exec->num_cliprects = 1;
	result = plain_ioctl(fd, DRM_IOCTL_I915_GEM_EXECBUFFER2_WR, exec);
	if (!result)
		close(exec->rsvd2 >> 32);
	return result;
}

static int submit_through(struct gtt_scene *scene, typeof(plain_ioctl) altered_ioctl)
{
	int result;

	plain_ioctl = scene->client->ioctl;
	scene->client->ioctl = altered_ioctl;
	result = submit(scene);
	scene->client->ioctl = plain_ioctl;
	return result;
}

static int submit_with_fences(struct gtt_scene *scene)
{
	return submit_through(scene, ioctl_with_fences);
}

/* Execbuffer must drop its locks to take the page fault, and then find its objects again. */
static int ioctl_with_absent_list(int fd, unsigned long request, void *argument)
{
	const struct drm_i915_gem_execbuffer2 *exec = argument;
	struct drm_i915_gem_exec_object2 *list = (void *)(uintptr_t)exec->buffers_ptr;
	struct drm_i915_gem_exec_object2 *batch = &list[exec->buffer_count - 1];
	static void *page;

	page = page ?: gtt_map_pages(NULL, GTT_PAGE, MAP_SHARED);
	memcpy(page, (void *)(uintptr_t)batch->relocs_ptr,
	       batch->relocation_count * sizeof(struct drm_i915_gem_relocation_entry));
	madvise(page, GTT_PAGE, MADV_DONTNEED);
	batch->relocs_ptr = (uintptr_t)page;
	return plain_ioctl(fd, request, argument);
}

static int submit_with_absent_list(struct gtt_scene *scene)
{
	return submit_through(scene, ioctl_with_absent_list);
}

const struct gtt_call binding_execbuffer = { "execbuffer of new objects", prepare_binding, submit,
					     check_stores };
const struct gtt_call evicting_execbuffer = { "execbuffer that evicts", prepare_eviction, submit,
					      check_stores };
const struct gtt_call fenced_execbuffer = { "execbuffer with fences", prepare_fences,
					    submit_with_fences, check_stores };
const struct gtt_call userptr_execbuffer = { "execbuffer of a userptr object", prepare_userptr,
					     submit, check_stores };
const struct gtt_call present_userptr_execbuffer = {
	"execbuffer of a userptr object that has pages", prepare_userptr_with_pages, submit,
	check_stores
};
const struct gtt_call first_execbuffer = { "a context's first execbuffer", prepare_context, submit,
					   check_stores };
const struct gtt_call parsed_execbuffer = { "execbuffer with a length", prepare_parsing,
					    submit_parsed, check_fill };
const struct gtt_call faulting_execbuffer = { "execbuffer whose relocations are not present",
					      prepare_userptr_with_pages, submit_with_absent_list,
					      check_stores };
const struct gtt_call repacking_execbuffer = { "execbuffer that must move its own objects",
					       prepare_repacking, submit, check_stores };
const struct gtt_call lone_execbuffer = { "execbuffer of a batch alone", prepare_lone_batch, submit,
					  check_stores };
