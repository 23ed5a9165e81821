/* SPDX-License-Identifier: MIT */
/* An open GPU: one client of i915, and the context in which its batches run. */
#pragma once

#include <i915_drm.h>

#include "lib/gpu.h"

enum gtt_table {
	GTT_GLOBAL,
	GTT_PPGTT,
	GTT_TABLE_COUNT,
};

/* The values of I915_PARAM_HAS_ALIASING_PPGTT. */
enum gtt_ppgtt_type {
	GTT_PPGTT_NONE,
	GTT_PPGTT_ALIASING,
	GTT_PPGTT_FULL,
};

enum gtt_engine_class {
	GTT_RCS = 1 << 0,
	GTT_VCS = 1 << 1,
	GTT_BCS = 1 << 2,
	GTT_VECS = 1 << 3,
	GTT_ALL_ENGINES = GTT_RCS | GTT_VCS | GTT_BCS | GTT_VECS,
};

struct gtt_engine {
	const char *name; /* as i915 has it: "rcs0" */
	enum gtt_engine_class class;
	uint32_t base;		  /* of its registers */
	uint32_t status_register; /* HWS_PGA, which names its status page */
	uint32_t fault_register;
	uint64_t exec_flags;
};

#define GTT_MAX_ENGINES 5

struct gtt_device {
	struct gtt_gpu gpu;
	const struct gtt_platform *platform;
	int fd; /* the render node */
	uint32_t context;

	struct gtt_engine engines[GTT_MAX_ENGINES]; /* the first is the render engine */
	size_t engine_count;

	enum gtt_ppgtt_type ppgtt_type;
	enum gtt_table exec_table;	/* where execbuffer binds: the PPGTT, if there is one */
	uint64_t size[GTT_TABLE_COUNT]; /* of the address space that each table maps */
	bool has_write_through;
	bool clears_ggtt; /* unbinding returns GGTT entries to scratch */

	/* Internal. */
	struct gtt_batch *batch;
	struct gtt_roots *roots;
	uint32_t hangs;
	/* If set, __gtt_ioctl() calls this in place of drmIoctl(), which repeats after a signal. */
	int (*ioctl)(int fd, unsigned long request, void *argument);
};

#define for_each_engine(dev, engine)                             \
	for (const struct gtt_engine *(engine) = (dev)->engines; \
	     (engine) < (dev)->engines + (dev)->engine_count; (engine)++)

/* Open the GPU as a new client, or skip. On Gen8 each client has a PPGTT of its own. */
struct gtt_device *gtt_open(void);

/* The same on the card node, which has more calls. The client is not the display's master. */
struct gtt_device *gtt_open_card(void);

/*
 * The same client with a new context. On Gen8 the context uses the address space @vm, or a new one
 * if @vm is 0. Objects of either device may be used with the other.
 */
struct gtt_device *gtt_open_context(struct gtt_device *dev, uint32_t vm);

/* Close what either of the above opened. Close a client's contexts before the client. */
void gtt_close(struct gtt_device *dev);

/* The first engine of a class, or NULL. */
const struct gtt_engine *gtt_engine(const struct gtt_device *dev, enum gtt_engine_class class);

/* "GGTT" or "PPGTT". */
const char *gtt_table_name(enum gtt_table table);

int __gtt_ioctl(const struct gtt_device *dev, unsigned long request, void *argument);
#define gtt_ioctl(dev, request, argument) \
	gtt_assert_errno(__gtt_ioctl(dev, request, argument), 0, #request)

/* The value of an I915_PARAM_*. */
int gtt_param(const struct gtt_device *dev, int param);

/* Whether the running kernel is this version or a later one. */
bool gtt_kernel_at_least(int major, int minor);

/* The text of one of i915's debugfs files, to be freed. Skips without debugfs. */
char *gtt_debugfs_read(const struct gtt_device *dev, const char *name);
void gtt_debugfs_write(const struct gtt_device *dev, const char *name, const char *text);

/* Whether every client of the GPU belongs to this process or to its family of forks. */
bool gtt_is_alone(const struct gtt_device *dev);

/* Guard for a check that GGTT entries have gone: dev->clears_ggtt, or else gtt_not_checked(). */
bool gtt_sees_unbinding(const struct gtt_device *dev);

/*
 * Guard for a check that the GGTT has not come to map a page. Where it is never cleared, another
 * client may have bound and freed that page just before the test was given it.
 */
bool gtt_sees_binding(const struct gtt_device *dev);

/* The bits of i915_gem_drop_caches. */
enum gtt_drop {
	GTT_DROP_UNBOUND = 1 << 0,
	GTT_DROP_BOUND = 1 << 1,
	GTT_DROP_RETIRE = 1 << 2,
	GTT_DROP_ACTIVE = 1 << 3,
	GTT_DROP_FREED = 1 << 4,
	GTT_DROP_SHRINK_ALL = 1 << 5,
	GTT_DROP_IDLE = 1 << 6, /* waits until the GPU sleeps, which a desktop may never allow */
	GTT_DROP_RCU = 1 << 9,
};

void gtt_drop_caches(const struct gtt_device *dev, unsigned int drop);

/* Have the driver finish what it defers: retiring requests, and unbinding closed objects. */
void gtt_settle(const struct gtt_device *dev);

/*
 * gtt_settle() passes over what another CPU is in the middle of, and nothing waits for that. This
 * goes on settling, for a while, until @condition holds. Returns whether it came to.
 */
#define GTT_SETTLE_SECONDS 2
#define gtt_settles_to(dev, condition) \
	((condition) || gtt_wait_for((gtt_settle(dev), (condition)), GTT_SETTLE_SECONDS))

/* Keep the GPU awake until the returned descriptor is closed. */
int gtt_hold_forcewake(const struct gtt_device *dev);
