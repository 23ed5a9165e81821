// SPDX-License-Identifier: MIT
/* Setting up each round of a race, and checking what it has left. */
#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "tests/actors/round.h"

struct gtt_device *client, context;
struct gtt_bo *subject;
uint64_t hole, mapping_place;
uint32_t value = 0x2ace0000;
bool is_doomed;

static void begin_round(void)
{
	struct drm_i915_gem_context_create create = { 0 };

	gtt_ioctl(client, DRM_IOCTL_I915_GEM_CONTEXT_CREATE, &create);
	context = *client;
	context.context = create.ctx_id;

	subject = gtt_bo_create_marked(client, OBJECT_BYTES);
	gtt_bo_set_tiling(subject, I915_TILING_X, STRIDE);
	gtt_bo_fault_in(subject);
	gtt_exec_touch(client, client->engines, subject);
	is_doomed = false;
	mapping_place = TILED_PLACE;
	value++;
}

void close_context(void)
{
	__gtt_ioctl(client, DRM_IOCTL_I915_GEM_CONTEXT_DESTROY,
		    &(struct drm_i915_gem_context_destroy){ context.context });
}

void unmap_subject(void)
{
	if (subject->cpu_map) {
		munmap(subject->cpu_map, subject->size);
		munmap(subject->aperture_map, subject->size);
	}
	subject->cpu_map = subject->aperture_map = NULL;
}

void close_subject(void)
{
	__gtt_ioctl(client, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ subject->handle });
}

static void end_round(void)
{
	if (!is_doomed) {
		gtt_exec_touch(client, client->engines, subject);
		gtt_assert_mapped(client, client->exec_table, subject);
	}
	close_context();
	unmap_subject();
	close_subject();
	free(subject);
}

void check_result(int result, const char *call)
{
	if (!is_doomed || (result != -ENOENT && result != -EFAULT))
		gtt_assert_errno(result, 0, "%s", call);
}

void run_race(struct gtt_device *dev, struct gtt_race race)
{
	struct gtt_audit *audit = gtt_audit_begin(dev);
	struct gtt_holdings before = gtt_holdings(dev);

	hole = gtt_find_hole(dev, 2 * GTT_GEN6_TABLE_SPAN);
	client = gtt_open();
	race.begin = begin_round;
	race.end = end_round;
	gtt_race_run(&race);

	gtt_case("after all the rounds");
	gtt_close(client);
	gtt_assert_no_leak(dev, &before);
	gtt_audit_check(audit, NULL, 0);
}
