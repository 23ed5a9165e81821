// SPDX-License-Identifier: MIT
/* The retirement of a context's last request, and a batch that takes up what it lets go of. */
#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>

#include "tests/actors/round.h"

#define OA_SECONDS	 2
#define OA_START_TRIGGER 0x2710
#define OA_SET_NAME	 "67747463-6865-636b-0000-000000000000"

static struct gtt_batch *last, *next;

static void start_last(void)
{
	last = gtt_spin_start(&context, client->engines, subject);
}

static void retire_last(void)
{
	gtt_spin_release(last);
	gtt_bo_wait(last->bo);
	gtt_drop_caches(client, GTT_DROP_RETIRE);
}

static void free_last(void)
{
	gtt_spin_free(last);
}

const struct gtt_actor retirement = { "retirement", start_last, retire_last, free_last };

/* On Gen8, opening and closing a stream each send a request on behalf of every pinned context. */
static void sample_counters(void)
{
	const uint32_t setting[] = { OA_START_TRIGGER, 0 };
	struct drm_i915_perf_oa_config set = { OA_SET_NAME, .n_boolean_regs = 1,
					       .boolean_regs_ptr = (uintptr_t)setting };
	int64_t number = drmIoctl(client->fd, DRM_IOCTL_I915_PERF_ADD_CONFIG, &set);
	const uint64_t properties[][2] = {
		{ DRM_I915_PERF_PROP_SAMPLE_OA, true },
		{ DRM_I915_PERF_PROP_OA_METRICS_SET, number },
		{ DRM_I915_PERF_PROP_OA_FORMAT, I915_OA_FORMAT_A32u40_A4u32_B8_C8 },
	};
	struct drm_i915_perf_open_param request = { I915_PERF_FLAG_DISABLED, ARRAY_SIZE(properties),
						    (uintptr_t)properties };
	int stream, error;

	gtt_set_up(number > 0, "the driver takes no set of OA counters: %s", strerror(errno));
	stream = drmIoctl(client->fd, DRM_IOCTL_I915_PERF_OPEN, &request);
	error = stream < 0 ? -errno : 0;
	gtt_ioctl(client, DRM_IOCTL_I915_PERF_REMOVE_CONFIG, &number);
	gtt_assert_errno(error, 0, "opening a stream of OA counters");
	close(stream);
}

static void prepare_next(void)
{
	next = gtt_spin_begin(&context, client->engines);
	gtt_batch_use(next, subject);
}

static void start_next(void)
{
	gtt_spin_launch(next);
}

static void check_next(void)
{
	int child;

	gtt_spin_wait_lap(next);
	if (client->platform->gen < 8) {
		gtt_spin_stop(next);
		return;
	}

	/* The batch keeps the context pinned while those requests are made, and they wait for it.
	 */
	child = gtt_fork();
	if (!child) {
		sample_counters();
		_exit(GTT_EXIT_SUCCESS);
	}
	(void)gtt_wait_for(gtt_has_ended(child), OA_SECONDS);
	gtt_spin_stop(next);
	gtt_join(child);
}

const struct gtt_actor renewal = { "the context's next batch", prepare_next, start_next,
				   check_next };
