// SPDX-License-Identifier: MIT
/* Opening the GPU, and asking the driver what it has. */
#include <cpuid.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>
#include <xf86drm.h>

#include "lib/batch.h"
#include "lib/check.h"
#include "lib/clients.h"
#include "lib/device.h"
#include "lib/file.h"
#include "lib/probe.h"
#include "lib/registers.h"

#define CPUID_HYPERVISOR GTT_BIT(31) /* in ECX of leaf 1 */

#define GEN8_FAULT_REGISTER 0x4094

/* With Gen7's status and fault registers; find_engines() corrects them for Gen6 and Gen8. */
static const struct {
	struct gtt_engine engine;
	int param; /* says whether it exists; 0 if it always does */
} known_engines[GTT_MAX_ENGINES] = {
	{ { "rcs0", GTT_RCS, RENDER_RING_BASE, 0x4080, 0x4094, I915_EXEC_RENDER } },
	{ { "vcs0", GTT_VCS, BSD_RING_BASE, 0x4180, 0x4194, I915_EXEC_BSD }, I915_PARAM_HAS_BSD },
	{ { "bcs0", GTT_BCS, BLT_RING_BASE, 0x4280, 0x4294, I915_EXEC_BLT }, I915_PARAM_HAS_BLT },
	{ { "vecs0", GTT_VECS, VEBOX_RING_BASE, 0x4380, 0x4394, I915_EXEC_VEBOX },
	  I915_PARAM_HAS_VEBOX },
	{ { "vcs1", GTT_VCS, BSD2_RING_BASE, 0, 0, I915_EXEC_BSD | I915_EXEC_BSD_RING2 },
	  I915_PARAM_HAS_BSD2 },
};

int __gtt_ioctl(const struct gtt_device *dev, unsigned long request, void *argument)
{
	return (dev->ioctl ?: drmIoctl)(dev->fd, request, argument) ? -errno : 0;
}

int gtt_param(const struct gtt_device *dev, int param)
{
	int value = 0;
	struct drm_i915_getparam get = { .param = param, .value = &value };

	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GETPARAM, &get), 0, "GETPARAM %d", param);
	return value;
}

static void find_engines(struct gtt_device *dev)
{
	for (size_t i = 0; i < GTT_MAX_ENGINES; i++) {
		struct gtt_engine engine = known_engines[i].engine;

		if (known_engines[i].param && !gtt_param(dev, known_engines[i].param))
			continue;
		if (dev->platform->gen == 6)
			engine.status_register = RING_HWS_PGA_GEN6(engine.base);
		if (dev->platform->gen == 8) {
			engine.status_register = RING_HWS_PGA_GEN8(engine.base);
			engine.fault_register = GEN8_FAULT_REGISTER;
		}
		/* Where there are two video engines, the driver picks one unless it is told. */
		if (engine.exec_flags == I915_EXEC_BSD && gtt_param(dev, I915_PARAM_HAS_BSD2))
			engine.exec_flags |= I915_EXEC_BSD_RING1;
		dev->engines[dev->engine_count++] = engine;
	}
}

/* Only the probe can tell whether the kernel has recognised the hypervisor. */
static bool is_passed_through(void)
{
	unsigned int eax, ebx, ecx = 0, edx;

	__get_cpuid(1, &eax, &ebx, &ecx, &edx);
	return ecx & CPUID_HYPERVISOR && !gtt_probe_problem() &&
	       gtt_file_has(GTT_PROBE_DIR, "info", "hypervisor=1");
}

static void find_tables(struct gtt_device *dev)
{
	struct drm_i915_gem_context_param vm_size = { .param = I915_CONTEXT_PARAM_GTT_SIZE };
	struct drm_i915_gem_get_aperture ggtt = { 0 };

	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_GET_APERTURE, &ggtt);
	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_CONTEXT_GETPARAM, &vm_size);
	dev->ppgtt_type = gtt_param(dev, I915_PARAM_HAS_ALIASING_PPGTT);
	dev->exec_table = dev->ppgtt_type == GTT_PPGTT_NONE ? GTT_GLOBAL : GTT_PPGTT;
	dev->size[GTT_GLOBAL] = ggtt.aper_size;
	dev->size[dev->exec_table] = vm_size.value;

	dev->gpu.vtd |= is_passed_through();

	/* Linux 6.3 replaced Gen8's clearing under VT-d with guard pages around scanouts. */
	dev->clears_ggtt = dev->platform->gen < 8 || (dev->gpu.vtd && !gtt_kernel_at_least(6, 3));
}

struct gtt_device *gtt_open(void)
{
	struct gtt_gpu gpu;
	struct gtt_device *dev = gtt_calloc(1, sizeof(*dev));

	gtt_require(gtt_find_gpu(&gpu), "%s", gpu.problem);
	dev->gpu = gpu;
	dev->fd = gtt_require_open(gpu.render_node, O_RDWR);

	dev->has_write_through = gtt_param(dev, I915_PARAM_HAS_WT);
	if (gtt_is_haswell(gpu.platform))
		dev->gpu.platform =
			&gtt_platforms[dev->has_write_through ? GTT_HSW_EDRAM : GTT_HSW];
	dev->platform = dev->gpu.platform;
	find_engines(dev);
	find_tables(dev);
	return dev;
}

struct gtt_device *gtt_open_card(void)
{
	struct gtt_device *dev = gtt_open();

	close(dev->fd);
	dev->fd = gtt_require_open(dev->gpu.card_node, O_RDWR);
	drmDropMaster(dev->fd);
	return dev;
}

struct gtt_device *gtt_open_context(struct gtt_device *dev, uint32_t vm)
{
	struct drm_i915_gem_context_create_ext_setparam use_vm = {
		.base.name = I915_CONTEXT_CREATE_EXT_SETPARAM,
		.param = { .param = I915_CONTEXT_PARAM_VM, .value = vm },
	};
	struct drm_i915_gem_context_create_ext create = {
		.flags = vm ? I915_CONTEXT_CREATE_FLAGS_USE_EXTENSIONS : 0,
		.extensions = (uintptr_t)&use_vm,
	};
	struct gtt_device *other = gtt_calloc(1, sizeof(*other));

	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_CONTEXT_CREATE_EXT, &create);
	*other = *dev;
	other->context = create.ctx_id;
	other->batch = NULL;
	other->roots = NULL;
	other->hangs = 0;
	return other;
}

void gtt_close(struct gtt_device *dev)
{
	struct drm_i915_gem_context_destroy destroy = { .ctx_id = dev->context };

	if (dev->batch)
		gtt_batch_destroy(dev->batch);
	if (dev->context)
		gtt_ioctl(dev, DRM_IOCTL_I915_GEM_CONTEXT_DESTROY, &destroy);
	else
		close(dev->fd);
	free(dev->roots);
	free(dev);
}

const struct gtt_engine *gtt_engine(const struct gtt_device *dev, enum gtt_engine_class class)
{
	for_each_engine(dev, engine)
		if (engine->class == class)
			return engine;
	return NULL;
}

const char *gtt_table_name(enum gtt_table table)
{
	return table == GTT_GLOBAL ? "GGTT" : "PPGTT";
}

bool gtt_kernel_at_least(int major, int minor)
{
	struct utsname system;
	long running;
	char *rest;

	uname(&system);
	running = strtol(system.release, &rest, 10);
	return running != major ? running > major : strtol(rest + 1, NULL, 10) >= minor;
}

static void require_debugfs(const struct gtt_device *dev, const char *name, int error)
{
	gtt_require(error != ENOENT && error != EACCES && error != EPERM,
		    "cannot use %s/%s (%s); it needs root, a mounted debugfs and no lockdown",
		    dev->gpu.debugfs, name, strerror(error));
	gtt_assert_errno(-error, 0, "using %s/%s", dev->gpu.debugfs, name);
}

char *gtt_debugfs_read(const struct gtt_device *dev, const char *name)
{
	char *text = gtt_file_read("%s/%s", dev->gpu.debugfs, name);

	require_debugfs(dev, name, text ? 0 : errno);
	return text;
}

void gtt_debugfs_write(const struct gtt_device *dev, const char *name, const char *text)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", dev->gpu.debugfs, name);
	require_debugfs(dev, name, -__gtt_file_write(path, text));
}

bool gtt_is_alone(const struct gtt_device *dev)
{
	return !gtt_company(dev);
}

void gtt_drop_caches(const struct gtt_device *dev, unsigned int drop)
{
	char text[16];

	snprintf(text, sizeof(text), "0x%x", drop);
	gtt_debugfs_write(dev, "i915_gem_drop_caches", text);
}

void gtt_settle(const struct gtt_device *dev)
{
	gtt_drop_caches(dev, GTT_DROP_RETIRE | GTT_DROP_FREED);
}

bool gtt_sees_unbinding(const struct gtt_device *dev)
{
	return gtt_applies(dev->clears_ggtt, "unused GGTT entries, which Gen8 leaves as they were");
}

bool gtt_sees_binding(const struct gtt_device *dev)
{
	return gtt_applies(dev->clears_ggtt || gtt_is_alone(dev),
			   "new GGTT entries, which other clients may have left stale");
}

int gtt_hold_forcewake(const struct gtt_device *dev)
{
	char path[128];
	int fd;

	snprintf(path, sizeof(path), "%s/i915_forcewake_user", dev->gpu.debugfs);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	require_debugfs(dev, "i915_forcewake_user", fd < 0 ? errno : 0);
	return fd;
}
