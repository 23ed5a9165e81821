// SPDX-License-Identifier: MIT
/* Making a call again and again, with a failure at each next chance. */
#include <errno.h>
#include <sched.h>
#include <string.h>

#include "lib/kms/all.h"
#include "tests/calls/calls.h"

static const char *const chances[] = {
	[GTT_FAIL_ALLOCATION] = "an allocation or copy fails",
	[GTT_FAIL_EXHAUSTION] = "memory runs out",
	[GTT_FAIL_INTERRUPT] = "a signal ends the wait for a lock",
	[GTT_FAIL_DEADLOCK] = "an object's lock must be waited for alone",
};

static unsigned int due;
static bool injected;

/*
 * What the call leaves to a worker must still be safe after the call has undone the rest. On one
 * CPU the worker would come first, so keep it waiting.
 */
static void begin_injection(void *argument)
{
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = 1 });
	gtt_inject_begin(due);
}

static void end_injection(void)
{
	injected = gtt_inject_end();
	sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){ 0 });
}

/* Backing off is the driver's own business. After a signal, a client tries again only if told. */
static void check_result(enum gtt_failure kind, int result)
{
	if (kind == GTT_FAIL_DEADLOCK || (kind == GTT_FAIL_INTERRUPT && result != -EINTR))
		gtt_assert(!result, "the call has failed with %s", strerrorname_np(-result));
}

bool fail_once(const struct gtt_trial *trial, enum gtt_failure kind, unsigned int nth,
	       const struct gtt_call *call)
{
	struct gtt_scene scene = gtt_scene_open(trial, call);

	gtt_case("%s, in which %s at chance number %u", call->name, chances[kind], nth);
	due = nth;
	check_result(kind,
		     gtt_scene_try(&scene, (struct gtt_mishap){ begin_injection, end_injection }));
	gtt_scene_close(&scene, trial);
	return injected;
}

void fail_each(struct gtt_device *dev, enum gtt_failure kind, const struct gtt_call *const *calls)
{
	unsigned int total = 0;
	struct gtt_trial trial;

	gtt_inject_prepare(kind);
	trial = gtt_trial_begin(dev);
	for_each_call(calls, call) {
		unsigned int failures = 0;

		while (fail_once(&trial, kind, failures + 1, call))
			failures++;
		gtt_info("%s: %u failures", call->name, failures);
		total += failures;
	}
	gtt_set_up(total, "no call has given a chance for a failure");
	gtt_trial_end(&trial);
}

static bool is_queued(const struct gtt_fb *fb)
{
	drmModeCrtc *crtc = drmModeGetCrtc(fb->kms->fd, fb->kms->crtc);
	bool queued;

	gtt_set_up(crtc, "cannot read the CRTC: %s", strerror(errno));
	queued = crtc->buffer_id == fb->id;
	drmModeFreeCrtc(crtc);
	return queued;
}

void fail_each_in_flip(struct gtt_device *dev, enum gtt_failure kind)
{
	struct gtt_holdings before;
	struct gtt_plane *primary;
	struct gtt_fb *first, *next;
	struct gtt_kms *kms;
	uint64_t mmap_offset;

	gtt_inject_prepare(kind);
	kms = gtt_kms_light(dev, false);
	primary = kms->planes;
	first = primary->fb;
	next = gtt_fb_create_plain(primary);
	before = gtt_holdings(dev);
	before.count[GTT_HOLDS_OBJECTS]++;

	for (due = 1, injected = true; injected; due++) {
		int result;

		gtt_case("%s at chance number %u", chances[kind], due);
		gtt_bo_set_cache(next->bo, GTT_CACHE_LLC);
		begin_injection(NULL);
		result = drmModePageFlip(kms->fd, kms->crtc, next->id, DRM_MODE_PAGE_FLIP_EVENT,
					 NULL);
		end_injection();
		check_result(kind, result);

		/* The call can also fail after the flip, as its arguments are copied back. */
		if (!result || (result == -EFAULT && is_queued(next))) {
			gtt_kms_wait_flip(kms);
			primary->fb = next;
		}
		gtt_assert_scanout(primary);
		gtt_plane_show(primary, first);
		gtt_assert_let_go(next);
	}
	gtt_info("a flip: %u failures", due - 2);
	gtt_case("after all the flips");
	gtt_assert_no_leak(dev, &before);
	mmap_offset = gtt_bo_mmap_offset(next->bo, I915_MMAP_OFFSET_GTT);
	gtt_fb_destroy(next);
	gtt_assert_freed(dev, mmap_offset);
	gtt_assert_no_lost_memory(&before);
}
