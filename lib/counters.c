// SPDX-License-Identifier: MIT
/* Opening a stream of i915-perf. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/check.h"
#include "lib/counters.h"
#include "lib/registers.h"

/* A stream needs a configuration, and that at least one register. */
static uint64_t add_configuration(const struct gtt_device *dev)
{
	static const uint32_t registers[] = { OASTARTTRIG1, 0 };
	struct drm_i915_perf_oa_config config = { .n_boolean_regs = 1,
						  .boolean_regs_ptr = (uintptr_t)registers };
	char uuid[sizeof(config.uuid) + 1];
	int id;

	snprintf(uuid, sizeof(uuid), "%08x-0000-0000-0000-000000000000", (unsigned int)getpid());
	memcpy(config.uuid, uuid, sizeof(config.uuid));
	id = drmIoctl(dev->fd, DRM_IOCTL_I915_PERF_ADD_CONFIG, &config);
	gtt_require(id >= 0 || errno != EACCES, "only root may configure the counters");
	gtt_assert_errno(id < 0 ? -errno : 0, 0, "PERF_ADD_CONFIG");
	return id;
}

static int open_stream(const struct gtt_device *dev, uint64_t configuration)
{
	const uint64_t format = dev->platform->gen < 8 ? I915_OA_FORMAT_A45_B8_C8 :
							 I915_OA_FORMAT_A32u40_A4u32_B8_C8;
	const uint64_t properties[][2] = {
		{ DRM_I915_PERF_PROP_SAMPLE_OA, true },
		{ DRM_I915_PERF_PROP_OA_METRICS_SET, configuration },
		{ DRM_I915_PERF_PROP_OA_FORMAT, format },
	};
	struct drm_i915_perf_open_param open = { I915_PERF_FLAG_FD_CLOEXEC, ARRAY_SIZE(properties),
						 (uintptr_t)properties };
	int stream = drmIoctl(dev->fd, DRM_IOCTL_I915_PERF_OPEN, &open);

	return stream < 0 ? -errno : stream;
}

int gtt_counters_open(const struct gtt_device *dev)
{
	uint64_t configuration;
	int stream;

	gtt_require(dev->platform->gen == 8 || gtt_is_haswell(dev->platform),
		    "i915 has no performance counters on %s", dev->platform->title);
	configuration = add_configuration(dev);
	stream = open_stream(dev, configuration);
	gtt_ioctl(dev, DRM_IOCTL_I915_PERF_REMOVE_CONFIG, &configuration);
	gtt_require(stream != -EBUSY, "another program has the performance counters");
	gtt_assert_errno(stream < 0 ? stream : 0, 0, "PERF_OPEN");
	return stream;
}
