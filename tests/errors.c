// SPDX-License-Identifier: MIT
/* Calls that fail halfway: for want of memory, by a signal, or on a bad argument. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/gtt.h"
#include "lib/kms/all.h"

#define STRIDE	  512
#define VALUE	  0xe2202000
#define SIGNAL_US 20000

#define for_each_call(calls, call)                                                          \
	for (const struct gtt_call *(call) = (calls); (call) < (calls) + ARRAY_SIZE(calls); \
	     (call)++)

/* A batch that stores to the objects from @first on. */
static void build_batch(struct gtt_scene *scene, size_t first)
{
	struct gtt_device *dev = scene->context ?: scene->client;

	scene->batch = gtt_batch_create(dev, gtt_engine(dev, GTT_BCS), GTT_PAGE);
	for (size_t i = first; i < GTT_SCENE_OBJECTS; i++)
		gtt_emit_store(scene->batch, gtt_at(scene->bos[i], 0), VALUE);
}

static void prepare_binding(struct gtt_scene *scene)
{
	gtt_bo_place(scene->subject, scene->seam - GTT_PAGE);
	gtt_bo_set_domain(scene->bos[1], I915_GEM_DOMAIN_CPU, true);
	if (scene->client->platform->gen < 8)
		scene->bos[2]->exec_flags = EXEC_OBJECT_NEEDS_GTT;
	build_batch(scene, 0);
}

static void bind_subject(struct gtt_scene *scene)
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
	gtt_emit_fill(scene->batch, gtt_at(gtt_bo_create(scene->client, GTT_PAGE), 0), GTT_PAGE,
		      VALUE);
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
	gtt_assert_eq(gtt_bo_read(scene->batch->objects[0], 0), VALUE,
		      "what a parsed batch filled");
	munmap(scene->batch->objects[0]->cpu_map, GTT_PAGE);
	scene->batch->objects[0]->cpu_map = NULL;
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

static const struct gtt_call execbuffers[] = {
	{ "execbuffer of new objects", prepare_binding, submit, check_stores },
	{ "execbuffer that evicts", prepare_eviction, submit, check_stores },
};

static const struct gtt_call userptr_execbuffer = { "execbuffer of a userptr object",
						    prepare_userptr, submit, check_stores };
static const struct gtt_call first_execbuffer = { "a context's first execbuffer", prepare_context,
						  submit, check_stores };
static const struct gtt_call parsed_execbuffer = { "execbuffer with a length", prepare_parsing,
						   submit_parsed, check_fill };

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

/* In a system call, a page fault that fails is an error and not a signal. This one just writes. */
static int touch(struct gtt_scene *scene)
{
	return GTT_SUFFER(syscall(SYS_getcpu, scene->mapping, NULL, NULL)) ? -errno : 0;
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

static const struct gtt_call faults[] = {
	{ "a page fault in a GTT mapping", map_tiled, touch, check_mapping },
	{ "a page fault in the GTT mapping of a bound object", map_bound, touch, check_mapping },
	{ "a page fault in a CPU mapping", map_for_cpu, touch },
};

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

static const struct gtt_call copies[] = {
	{ "pwrite to a new object", NULL, write_subject, check_copy },
	{ "pwrite to a bound object", bind_subject, write_subject, check_copy },
	{ "pwrite through the aperture", prepare_aperture_copy, write_subject, check_copy },
	{ "pwrite page by page", prepare_copy_by_page, write_subject, check_copy },
	{ "pread", NULL, read_subject, check_copy },
};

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

static const struct gtt_call changes[] = {
	{ "SET_DOMAIN", NULL, set_domain },
	{ "SET_CACHING", bind_subject, set_caching },
	{ "SET_TILING", bind_globally, set_tiling, check_tiling },
};

static int create_object(struct gtt_scene *scene)
{
	struct drm_i915_gem_create create = { .size = GTT_SCENE_BYTES };

	return __gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_CREATE, &create);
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

static int open_client(struct gtt_scene *scene)
{
	int fd = GTT_SUFFER(open(scene->client->gpu.render_node, O_RDWR | O_CLOEXEC));

	return fd < 0 ? -errno : close(fd);
}

static const struct gtt_call creations[] = {
	{ "GEM_CREATE", NULL, create_object },	    { "GEM_USERPTR", NULL, create_userptr },
	{ "MMAP_OFFSET", NULL, get_mmap_offset },   { "mmap", NULL, map_subject },
	{ "CONTEXT_CREATE", NULL, create_context }, { "open", NULL, open_client },
};

static unsigned int nth;
static bool injected;

static void begin_injection(void *argument)
{
	gtt_inject_begin(nth);
}

static void end_injection(void)
{
	injected = gtt_inject_end();
}

static void fail_each_allocation(struct gtt_device *dev, const struct gtt_call *calls, size_t count)
{
	struct gtt_trial trial;

	gtt_inject_prepare();
	trial = gtt_trial_begin(dev);
	for (const struct gtt_call *call = calls; call < calls + count; call++) {
		for (nth = 1, injected = true; injected; nth++) {
			struct gtt_scene scene = gtt_scene_open(&trial, call);

			gtt_case("%s, whose allocation or copy number %u fails", call->name, nth);
			gtt_scene_try(&scene,
				      (struct gtt_mishap){ begin_injection, end_injection });
			gtt_scene_close(&scene, &trial);
		}
		gtt_info("%s: %u failures", call->name, nth - 2);
	}
	gtt_trial_end(&trial);
}

GTT_TEST(no_memory_execbuffer, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of an execbuffer fails, it binds no half and leaks nothing.")
{
	fail_each_allocation(dev, execbuffers, ARRAY_SIZE(execbuffers));
}

GTT_TEST(no_memory_userptr, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails in binding a userptr object, no page stays pinned.")
{
	static const struct gtt_call call = { "execbuffer of a userptr object that has pages",
					      prepare_userptr_with_pages, submit, check_stores };

	fail_each_allocation(dev, &call, 1);
}

GTT_TEST(
	no_memory_user_pages, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	.doc = "Whichever allocation fails in getting a userptr object's pages, it works afterwards.")
{
	fail_each_allocation(dev, &userptr_execbuffer, 1);
}

GTT_TEST(no_memory_context, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of a context's first execbuffer fails, nothing leaks.")
{
	fail_each_allocation(dev, &first_execbuffer, 1);
}

GTT_TEST(no_memory_parser, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails for a batch that may be parsed, nothing leaks.")
{
	fail_each_allocation(dev, &parsed_execbuffer, 1);
}

GTT_TEST(no_memory_fault, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of a page fault fails, it binds no half and leaks nothing.")
{
	fail_each_allocation(dev, faults, ARRAY_SIZE(faults));
}

GTT_TEST(no_memory_copy, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of a pread or pwrite fails, it leaves no entry and no pin.")
{
	fail_each_allocation(dev, copies, ARRAY_SIZE(copies));
}

GTT_TEST(
	no_memory_change, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	.doc = "Whichever allocation fails in a change of domain, caching or tiling, nothing leaks.")
{
	fail_each_allocation(dev, changes, ARRAY_SIZE(changes));
}

GTT_TEST(
	no_memory_creation, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	.doc = "Whichever allocation fails in making an object, mapping or context, nothing leaks.")
{
	fail_each_allocation(dev, creations, ARRAY_SIZE(creations));
}

GTT_TEST(
	no_memory_flip, .claim = "error-paths", .needs = GTT_NEEDS_DISPLAY,
	.doc = "Whichever allocation of a flip fails, just the framebuffer on screen stays pinned.")
{
	struct gtt_holdings before;
	struct gtt_plane *primary;
	struct gtt_fb *first, *next;
	struct gtt_kms *kms;

	gtt_inject_prepare();
	kms = gtt_kms_light(dev, false);
	primary = kms->planes;
	first = primary->fb;
	next = gtt_fb_create_plain(primary);
	before = gtt_holdings(dev);
	before.count[GTT_HOLDS_OBJECTS]++;

	for (nth = 1, injected = true; injected; nth++) {
		int result;

		gtt_case("allocation or copy number %u fails", nth);
		gtt_bo_set_cache(next->bo, GTT_CACHE_LLC);
		gtt_inject_begin(nth);
		result = drmModePageFlip(kms->fd, kms->crtc, next->id, DRM_MODE_PAGE_FLIP_EVENT,
					 NULL);
		injected = gtt_inject_end();
		if (!result) {
			gtt_kms_wait_flip(kms);
			primary->fb = next;
		}
		gtt_assert_scanout(primary);
		gtt_plane_show(primary, first);
		gtt_assert_let_go(next);
	}
	gtt_assert_no_leak(dev, &before);
	gtt_assert_no_lost_memory(&before);
}

static void start_signals(void *argument)
{
	gtt_be_interrupted_by(SIGALRM);
	setitimer(ITIMER_REAL, &(struct itimerval){ { 0, SIGNAL_US }, { 0, SIGNAL_US } }, NULL);
}

static void stop_signals(void)
{
	setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);
}

GTT_TEST(signals, .claim = "error-paths", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A call that a signal interrupts while it waits for the GPU can be made again.")
{
	static const struct gtt_call waiters[] = {
		{ "execbuffer that evicts", prepare_eviction, submit, check_stores },
		{ "pwrite", prepare_aperture_copy, write_subject, check_copy },
		{ "pread", NULL, read_subject, check_copy },
		{ "SET_DOMAIN", NULL, set_domain },
		{ "SET_CACHING", bind_subject, set_caching },
	};
	struct gtt_trial trial = gtt_trial_begin(dev);

	gtt_tolerate_spinning(dev, engine);
	for_each_call(waiters, call) {
		struct gtt_scene scene = gtt_scene_open(&trial, call);
		struct gtt_batch *spin;

		gtt_case("%s", call->name);
		scene.subject->exec_flags |= EXEC_OBJECT_WRITE;
		spin = gtt_spin_start(scene.client, engine, scene.subject);
		for (int i = 0; i < 2; i++)
			gtt_assert_errno(gtt_scene_try(&scene, (struct gtt_mishap){ start_signals,
										    stop_signals }),
					 EINTR, "the call");
		gtt_assert_mapped(scene.client, dev->exec_table, scene.subject);
		gtt_spin_stop(spin);
		gtt_scene_close(&scene, &trial);
	}
	gtt_trial_end(&trial);
}

enum flaw {
	BAD_HANDLE,
	BAD_FLAG,
	BAD_ALIGNMENT,
	NO_ROOM,
	BAD_RELOCATION_LIST,
	BAD_RELOCATION_TARGET,
	BAD_RELOCATION_PLACE,
	BAD_START,
	FLAWS,
};

static enum flaw flaw;
static size_t flawed_item;

/* This changes the library's copy of the list, which is made afresh for each call. */
static void spoil_execbuffer(void *argument)
{
	struct drm_i915_gem_execbuffer2 *exec = argument;
	struct drm_i915_gem_exec_object2 *list = (void *)(uintptr_t)exec->buffers_ptr;
	struct drm_i915_gem_exec_object2 *item = &list[flawed_item];
	static struct drm_i915_gem_relocation_entry relocation;

	relocation = (struct drm_i915_gem_relocation_entry){
		.target_handle = flaw == BAD_RELOCATION_TARGET ? UINT32_MAX : list->handle,
		.offset = flaw == BAD_RELOCATION_PLACE ? GTT_SCENE_BYTES : 0,
		.presumed_offset = GTT_NO_ADDRESS,
	};
	if (flaw == BAD_HANDLE) {
		item->handle = UINT32_MAX;
	} else if (flaw == BAD_FLAG) {
		item->flags |= GTT_BIT(20);
	} else if (flaw == BAD_ALIGNMENT) {
		item->alignment = 3 * GTT_PAGE;
	} else if (flaw == NO_ROOM) {
		item->flags |= EXEC_OBJECT_PINNED | EXEC_OBJECT_SUPPORTS_48B_ADDRESS |
			       EXEC_OBJECT_PAD_TO_SIZE;
		item->offset = -GTT_PAGE;
		item->pad_to_size = 2 * GTT_PAGE;
	} else if (flaw == BAD_START) {
		exec->batch_start_offset = GTT_SCENE_BYTES;
	} else {
		item->relocation_count = 1;
		item->relocs_ptr = flaw == BAD_RELOCATION_LIST ? GTT_PAGE : (uintptr_t)&relocation;
	}
}

GTT_TEST(bad_execbuffer, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "An execbuffer with a flaw anywhere in its list runs nothing, and leaks nothing.")
{
	struct gtt_trial trial = gtt_trial_begin(dev);

	for (flaw = 0; flaw < FLAWS; flaw++) {
		struct gtt_scene scene = gtt_scene_open(&trial, &userptr_execbuffer);

		for (flawed_item = 0; flawed_item <= GTT_SCENE_OBJECTS; flawed_item++) {
			gtt_case("flaw %d in item %zu of the list", flaw, flawed_item);
			gtt_assert(gtt_scene_try(&scene, (struct gtt_mishap){ spoil_execbuffer }),
				   "execbuffer has accepted it");
		}
		gtt_bo_wait(scene.subject);
		gtt_assert_holds(scene.client, dev->exec_table, scene.subject, 0, 0);
		gtt_scene_close(&scene, &trial);
	}
	gtt_trial_end(&trial);
}

static char *hole;

static void open_hole(void *argument)
{
	mprotect(hole, GTT_PAGE, PROT_NONE);
}

static void close_hole(void)
{
	mprotect(hole, GTT_PAGE, PROT_READ | PROT_WRITE);
}

/*
 * An object with no pages is written as a file is. See 048832a3f400 ("drm/i915: Refactor
 * shmem_pwrite() to use kiocb and write_iter").
 */
static bool is_short_write(const struct gtt_call *call, uint64_t bad_page)
{
	return gtt_kernel_at_least(6, 17) && call->make == write_subject && !call->prepare &&
	       bad_page;
}

GTT_TEST(bad_buffer, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "A pread or pwrite that runs into a bad page of its buffer leaves no entry or pin.")
{
	struct gtt_trial trial = gtt_trial_begin(dev);

	for_each_call(copies, call) {
		struct gtt_scene scene = gtt_scene_open(&trial, call);

		for (uint64_t page = 0; page < GTT_SCENE_BYTES / GTT_PAGE; page += 2) {
			gtt_case("%s, with page %" PRIu64 " of the buffer out of reach", call->name,
				 page);
			hole = scene.contents + page * GTT_PAGE;
			gtt_assert_errno(
				gtt_scene_try(&scene, (struct gtt_mishap){ open_hole, close_hole }),
				is_short_write(call, page) ? EIO : EFAULT, "the call");
		}
		gtt_scene_close(&scene, &trial);
	}
	gtt_trial_end(&trial);
}
