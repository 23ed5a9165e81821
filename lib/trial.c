// SPDX-License-Identifier: MIT
/* Setting a scene for a call that will fail, and checking what it leaves. */
#include <errno.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/pins.h"
#include "lib/pressure.h"
#include "lib/test.h"
#include "lib/trial.h"

#define MAX_TRIES    100
#define CALL_SECONDS 45

static struct gtt_mishap current;

void gtt_mishap_begin(void *argument)
{
	if (current.before)
		current.before(argument);
}

void gtt_mishap_end(void)
{
	int error = errno;

	if (current.after)
		current.after();
	errno = error;
}

static int suffer_ioctl(int fd, unsigned long request, void *argument)
{
	int result;

	gtt_mishap_begin(argument);
	result = ioctl(fd, request, argument);
	gtt_mishap_end();
	return result;
}

int gtt_ioctl_with_limit(int fd, unsigned long request, void *argument)
{
	int result, tries = 0;

	gtt_be_interrupted_by(SIGALRM);
	alarm(CALL_SECONDS);
	do
		result = ioctl(fd, request, argument);
	while (result && errno == EAGAIN && tries++ < MAX_TRIES);
	if (!alarm(0) && result)
		errno = ETIME;
	return result;
}

struct gtt_trial gtt_trial_begin(struct gtt_device *dev)
{
	struct gtt_trial trial = { dev };

	gtt_exec_touch(dev, dev->engines, NULL);
	trial.at_start = gtt_holdings(dev);
	trial.client = gtt_open();
	trial.audit = gtt_audit_begin(trial.client);
	trial.seam = gtt_find_hole(trial.client, 2 * GTT_GEN6_TABLE_SPAN) + GTT_GEN6_TABLE_SPAN;
	trial.with_client = gtt_holdings(dev);
	return trial;
}

void gtt_trial_end(const struct gtt_trial *trial)
{
	gtt_case("after all the calls");
	gtt_audit_end(trial->audit);
	gtt_close(trial->client);
	gtt_assert_no_leak(trial->dev, &trial->at_start);
	gtt_assert_no_lost_memory(&trial->at_start);
}

struct gtt_scene gtt_scene_open(const struct gtt_trial *trial, const struct gtt_call *call)
{
	struct gtt_scene scene = {
		.call = call,
		.client = call->needs_own_client ? gtt_open() : trial->client,
		.contents = gtt_map_pages(NULL, GTT_SCENE_BYTES, MAP_PRIVATE),
		.seam = trial->seam,
	};

	/* Marking by pwrite leaves it to the call to get an object's pages. */
	for (size_t i = GTT_SCENE_OBJECTS; i--;) {
		scene.subject = scene.bos[i] = gtt_bo_create(scene.client, GTT_SCENE_BYTES);
		gtt_bo_mark_copy(scene.subject, scene.contents);
		gtt_bo_pwrite(scene.subject, 0, scene.contents, GTT_SCENE_BYTES);
	}
	if (call->prepare)
		call->prepare(&scene);
	return scene;
}

static void assert_whole_or_absent(struct gtt_scene *scene, enum gtt_table table)
{
	struct gtt_device *dev = scene->context ?: scene->client;
	struct gtt_snapshot *now = gtt_snapshot_take(dev, table);

	for (const struct gtt_mapping *page = now->pages; page < now->pages + now->page_count;
	     page++) {
		struct gtt_mark mark;

		if (gtt_mark_at(gtt_pte_page(dev, table, page->entry), &mark))
			continue;
		for (size_t i = 0; i < GTT_SCENE_OBJECTS; i++) {
			struct gtt_binding whole = gtt_binding_of(scene->bos[i], 0);

			whole.address[table] = page->address - mark.page * GTT_PAGE;
			if (mark.object == whole.id)
				gtt_assert_bound(dev, table, whole);
		}
	}
	gtt_snapshot_free(now);
}

int gtt_scene_try(struct gtt_scene *scene, struct gtt_mishap mishap)
{
	struct gtt_device *dev = scene->context ?: scene->client;
	int result;

	current = mishap;
	dev->ioctl = suffer_ioctl;
	result = scene->call->make(scene);
	dev->ioctl = NULL;
	current = (struct gtt_mishap){ 0 };

	if (!result && scene->call->check)
		scene->call->check(scene);

	/* Other clients may evict an object between the two looks at it. */
	if (!gtt_applies(gtt_is_alone(dev), "half-made bindings, beside other clients"))
		return result;
	if (dev->ppgtt_type != GTT_PPGTT_NONE)
		assert_whole_or_absent(scene, GTT_PPGTT);
	if (gtt_sees_unbinding(dev))
		assert_whole_or_absent(scene, GTT_GLOBAL);
	return result;
}

/* A leaked pin on an object's pages would be dropped, unseen, when it is freed. */
static void assert_unpinned(struct gtt_scene *scene)
{
	for (size_t i = 0; i < GTT_SCENE_OBJECTS; i++) {
		gtt_bo_wait(scene->bos[i]);
		if (!scene->bos[i]->is_userptr)
			gtt_bo_set_purgeable(scene->bos[i]);
	}
	gtt_press_memory(scene->client);
	for (size_t i = 0; i < GTT_SCENE_OBJECTS; i++) {
		struct drm_i915_gem_madvise advice = { scene->bos[i]->handle, I915_MADV_DONTNEED };

		if (scene->bos[i]->is_userptr)
			continue;
		gtt_ioctl(scene->client, DRM_IOCTL_I915_GEM_MADVISE, &advice);
		if (advice.retained)
			gtt_assert_discardable(scene->bos[i]);
	}
}

void gtt_scene_close(struct gtt_scene *scene, const struct gtt_trial *trial)
{
	struct gtt_binding gone[GTT_SCENE_OBJECTS];
	uint64_t offsets[GTT_SCENE_OBJECTS] = { 0 };

	/* Twice, since a repeat often takes a short cut. */
	(scene->context ?: scene->client)->ioctl = gtt_ioctl_with_limit;
	for (int i = 0; i < 2; i++) {
		gtt_assert_errno(scene->call->make(scene), 0, "%s, made again", scene->call->name);
		if (scene->call->check)
			scene->call->check(scene);
	}
	(scene->context ?: scene->client)->ioctl = NULL;
	assert_unpinned(scene);

	for (size_t i = 0; i < GTT_SCENE_OBJECTS; i++) {
		gone[i] = gtt_binding_of(scene->bos[i], 0);
		if (!scene->bos[i]->is_userptr)
			offsets[i] = gtt_bo_mmap_offset(scene->bos[i], I915_MMAP_OFFSET_WB);
		gtt_bo_close(scene->bos[i]);
	}
	if (scene->unmarked)
		gtt_bo_close(scene->unmarked);
	if (scene->mapping)
		munmap(scene->mapping, GTT_SCENE_BYTES);
	if (scene->batch)
		gtt_batch_destroy(scene->batch);
	if (scene->context)
		gtt_close(scene->context);
	if (scene->call->needs_own_client)
		gtt_close(scene->client);
	munmap(scene->contents, GTT_SCENE_BYTES);

	gtt_assert_no_leaked_pin(trial->dev, &trial->with_client);
	for (size_t i = 0; i < GTT_SCENE_OBJECTS; i++)
		gtt_assert_freed(trial->dev, offsets[i]);
	gtt_audit_check(trial->audit, gone, GTT_SCENE_OBJECTS);
}
