// SPDX-License-Identifier: MIT
/* Actors that give something a name, and those that guess the name and close it at once. */
#include "tests/actors/round.h"

/* The driver gives out the lowest name that is free, so the next is the one just closed. */
static uint32_t guess;

static uint32_t create_object(void)
{
	struct drm_i915_gem_create create = { .size = OBJECT_BYTES };

	gtt_ioctl(client, DRM_IOCTL_I915_GEM_CREATE, &create);
	gtt_assert_eq(create.size, OBJECT_BYTES, "the size of the new object");
	return create.handle;
}

static void close_object(uint32_t name)
{
	__gtt_ioctl(client, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ name });
}

static uint32_t create_space(void)
{
	struct drm_i915_gem_vm_control create = { 0 };

	gtt_ioctl(client, DRM_IOCTL_I915_GEM_VM_CREATE, &create);
	return create.vm_id;
}

static uint32_t name_space(void)
{
	struct drm_i915_gem_context_param get = { context.context, .param = I915_CONTEXT_PARAM_VM };

	check_result(__gtt_ioctl(client, DRM_IOCTL_I915_GEM_CONTEXT_GETPARAM, &get),
		     "CONTEXT_GETPARAM");
	return get.value;
}

static void close_space(uint32_t name)
{
	__gtt_ioctl(client, DRM_IOCTL_I915_GEM_VM_DESTROY,
		    &(struct drm_i915_gem_vm_control){ .vm_id = name });
}

static const struct naming {
	uint32_t (*name)(void);
	void (*close)(uint32_t name);
} new_object = { create_object, close_object }, new_space = { create_space, close_space },
  old_space = { name_space, close_space }, *naming;

static void prepare(const struct naming *next)
{
	naming = next;
	guess = naming->name();
	naming->close(guess);
}

static void prepare_object(void)
{
	prepare(&new_object);
}

static void prepare_new_space(void)
{
	prepare(&new_space);
}

static void prepare_old_space(void)
{
	prepare(&old_space);
}

static void give_name(void)
{
	gtt_set_up(naming->name() == guess || is_doomed, "the driver has not reused a name");
}

/* A context that is left must still have its address space. */
static void check_naming(void)
{
	struct gtt_batch *batch;

	naming->close(guess);
	if (is_doomed)
		return;
	batch = gtt_batch_create(&context, client->engines, GTT_PAGE);
	gtt_batch_run(batch, 0);
	gtt_batch_destroy(batch);
}

const struct gtt_actor object_naming = { "GEM_CREATE", prepare_object, give_name, check_naming };
const struct gtt_actor space_naming = { "VM_CREATE", prepare_new_space, give_name, check_naming };
const struct gtt_actor space_renaming = { "asking for a context's VM", prepare_old_space, give_name,
					  check_naming };

static void close_guess(void)
{
	naming->close(guess);
	for (int step = 0; step < 2; step++)
		gtt_drop_caches(client, GTT_DROP_RCU | GTT_DROP_FREED);
}

const struct gtt_actor guessing = { "closing the next name", NULL, close_guess };
