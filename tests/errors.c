// SPDX-License-Identifier: MIT
/* Calls that fail halfway: for want of memory, by a signal, or on a bad argument. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/kms/all.h"
#include "tests/calls/calls.h"

#define SIGNAL_US 20000

static void fail_each_allocation(struct gtt_device *dev, const struct gtt_call *const *calls)
{
	fail_each(dev, GTT_FAIL_ALLOCATION, calls);
}

GTT_TEST(no_memory_execbuffer, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of an execbuffer fails, it binds no half and leaks nothing.")
{
	fail_each_allocation(dev,
			     CALLS(&lone_execbuffer, &binding_execbuffer, &evicting_execbuffer));
}

GTT_TEST(
	no_memory_repacking, .claim = "error-paths", .needs = GTT_NEEDS_PRIVILEGE,
	.doc = "Whichever allocation fails while execbuffer clears the whole space, nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&repacking_execbuffer));
}

GTT_TEST(no_memory_relocations, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails while relocations are faulted in, nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&faulting_execbuffer));
}

GTT_TEST(no_memory_fences, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails in an execbuffer with explicit fences, nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&fenced_execbuffer));
}

GTT_TEST(no_memory_userptr, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails in binding a userptr object, no page stays pinned.")
{
	fail_each_allocation(dev, CALLS(&present_userptr_execbuffer));
}

GTT_TEST(
	no_memory_user_pages, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	.doc = "Whichever allocation fails in getting a userptr object's pages, it works afterwards.")
{
	fail_each_allocation(dev, CALLS(&userptr_execbuffer));
}

GTT_TEST(no_memory_context, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of a context's first execbuffer fails, nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&first_execbuffer));
}

GTT_TEST(no_memory_parser, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails for a batch that may be parsed, nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&parsed_execbuffer));
}

GTT_TEST(no_memory_fault, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of a page fault fails, it binds no half and leaks nothing.")
{
	fail_each_allocation(dev, CALLS(&aperture_fault, &cpu_fault, &debugger_read));
}

GTT_TEST(no_memory_view, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails for a partial view, none is left and nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&view_fault));
}

GTT_TEST(no_memory_copy, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation of a pread or pwrite fails, it leaves no entry and no pin.")
{
	fail_each_allocation(dev, COPIES);
}

GTT_TEST(
	no_memory_change, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	.doc = "Whichever allocation fails in a change of domain, caching or tiling, nothing leaks.")
{
	fail_each_allocation(dev,
			     CALLS(&domain_change, &caching_change, &tiling_change, &access_start));
}

GTT_TEST(
	no_memory_creation, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	.doc = "Whichever allocation fails in making an object, mapping or dma-buf, nothing leaks.")
{
	fail_each_allocation(dev, CALLS(&object_creation, &placed_creation, &userptr_creation,
					&offset_creation, &mapping_creation, &dma_buf_creation));
}

GTT_TEST(no_memory_client, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails in making a client, context or VM, nothing leaks.")
{
	const struct gtt_call *space = dev->ppgtt_type == GTT_PPGTT_FULL ? &space_creation : NULL;

	fail_each_allocation(dev, CALLS(&client_creation, &context_creation, space));
}

GTT_TEST(no_memory_notifier, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "Whichever allocation fails for a process's first userptr object, nothing leaks.")
{
	bool *was_injected = gtt_map_pages(NULL, sizeof(bool), MAP_SHARED);
	struct gtt_trial trial = gtt_trial_begin(dev);

	*was_injected = true;
	for (unsigned int nth = 1; *was_injected; nth++) {
		int child = gtt_fork();

		if (!child) {
			gtt_inject_prepare(GTT_FAIL_ALLOCATION);
			*was_injected =
				fail_once(&trial, GTT_FAIL_ALLOCATION, nth, &userptr_creation);
			exit(GTT_EXIT_SUCCESS);
		}
		gtt_join(child);
	}
	gtt_trial_end(&trial);
}

GTT_TEST(
	no_memory_flip, .claim = "error-paths", .needs = GTT_NEEDS_DISPLAY,
	.doc = "Whichever allocation of a flip fails, just the framebuffer on screen stays pinned.")
{
	fail_each_in_flip(dev, GTT_FAIL_ALLOCATION);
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
	const struct gtt_call *const *waiters =
		CALLS(&evicting_execbuffer, &aperture_pwrite, &plain_pread, &domain_change,
		      &caching_change);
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
	WRITTEN_BATCH,
	FLAWS,
};

static enum flaw flaw;
static size_t flawed_item;
static bool batch_first;

/* This changes the library's copy of the list, which is made afresh for each call. */
static void spoil_execbuffer(void *argument)
{
	struct drm_i915_gem_execbuffer2 *exec = argument;
	struct drm_i915_gem_exec_object2 *list = (void *)(uintptr_t)exec->buffers_ptr;
	struct drm_i915_gem_exec_object2 *item = &list[flawed_item];
	struct drm_i915_gem_exec_object2 *last = &list[exec->buffer_count - 1], batch;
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
	} else if (flaw == WRITTEN_BATCH) {
		last->flags |= EXEC_OBJECT_WRITE;
	} else {
		item->relocation_count = 1;
		item->relocs_ptr = flaw == BAD_RELOCATION_LIST ? GTT_PAGE : (uintptr_t)&relocation;
	}

	if (batch_first) {
		exec->flags |= I915_EXEC_BATCH_FIRST;
		batch = *last;
		*last = *list;
		*list = batch;
	}
}

GTT_TEST(bad_execbuffer, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "An execbuffer with a flaw anywhere in its list runs nothing, and leaks nothing.")
{
	struct gtt_trial trial = gtt_trial_begin(dev);

	for (flaw = 0; flaw < FLAWS; flaw++) {
		struct gtt_scene scene = gtt_scene_open(&trial, &userptr_execbuffer);

		for (size_t i = 0; i < 2 * (GTT_SCENE_OBJECTS + 1); i++) {
			flawed_item = i / 2;
			batch_first = i % 2;
			gtt_case("flaw %d in item %zu of the list, whose batch comes %s", flaw,
				 flawed_item, batch_first ? "first" : "last");
			gtt_assert(gtt_scene_try(&scene, (struct gtt_mishap){ spoil_execbuffer }),
				   "execbuffer has accepted it");
		}
		gtt_bo_wait(scene.subject);
		gtt_assert_holds(scene.client, dev->exec_table, scene.subject, 0, 0);
		gtt_scene_close(&scene, &trial);
	}
	gtt_trial_end(&trial);
}

GTT_TEST(first_batch, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "A context whose only execbuffer fails leaves nothing pinned on an idle GPU.")
{
	struct gtt_holdings before = gtt_holdings(dev);

	for_each_engine(dev, each) {
		struct gtt_device *context = gtt_open_context(dev, 0);
		struct gtt_batch *batch = gtt_batch_create(context, each, GTT_PAGE);
		struct gtt_bo *too_large = gtt_bo_create(dev, GTT_PAGE);

		/* The driver pins the context before it looks for room. */
		gtt_case("on %s", each->name);
		too_large->padded_size = 4 * GTT_GIB;
		gtt_batch_use(batch, too_large);
		gtt_assert_errno(__gtt_batch_submit(batch, 0), ENOSPC, "execbuffer");
		gtt_batch_destroy(batch);
		gtt_bo_close(too_large);
		gtt_close(context);
		gtt_assert_no_leaked_pin(dev, &before);
	}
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
	return gtt_kernel_at_least(6, 17) && call == &file_pwrite && bad_page;
}

GTT_TEST(bad_buffer, .claim = "error-paths", .needs = GTT_NEEDS_PROBE,
	 .doc = "A pread or pwrite that runs into a bad page of its buffer leaves no entry or pin.")
{
	struct gtt_trial trial = gtt_trial_begin(dev);

	for_each_call(COPIES, call) {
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
