// SPDX-License-Identifier: MIT
/* Actors that take the subject or the context away. */
#include "tests/actors/round.h"

static void doom(void)
{
	is_doomed = true;
}

static void discard_subject(void)
{
	struct drm_i915_gem_madvise advice = { subject->handle, I915_MADV_DONTNEED };

	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_MADVISE, &advice), "MADVISE");
	gtt_drop_caches(client, GTT_DROP_BOUND | GTT_DROP_UNBOUND);
}

const struct gtt_actor shrinker = { "the shrinker", doom, discard_subject };

/* With swap, the shrinker needs no leave, and the contents must survive. */
static void swap_out(void)
{
	gtt_drop_caches(client, GTT_DROP_BOUND | GTT_DROP_UNBOUND);
}

const struct gtt_actor swapping = { "the shrinker, with swap", NULL, swap_out };

/* A mapping would keep the object. */
static void prepare_closing(void)
{
	unmap_subject();
	doom();
}

static void free_subject(void)
{
	close_subject();
	gtt_settle(client);
}

const struct gtt_actor closing = { "closing the object", prepare_closing, free_subject };

static void bind_for_context(void)
{
	struct gtt_batch *batch = gtt_batch_create(&context, client->engines, GTT_PAGE);

	gtt_batch_use(batch, subject);
	gtt_batch_run(batch, 0);
	gtt_batch_destroy(batch);
	gtt_drop_caches(client, GTT_DROP_RETIRE | GTT_DROP_IDLE | GTT_DROP_FREED);
	doom();
}

/* A context goes in several steps, each after a grace period or in a worker. */
static void free_context(void)
{
	close_context();
	for (int step = 0; step < 2; step++)
		gtt_drop_caches(client, GTT_DROP_RETIRE | GTT_DROP_RCU | GTT_DROP_FREED);
}

const struct gtt_actor leaving = { "closing the context", bind_for_context, free_context };
