// SPDX-License-Identifier: MIT
/* Events in which the GPU loses state, after each of which everything must be as it was. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/gtt.h"

#define OBJECT_BYTES (3 * GTT_PAGE)
#define STRIDE	     1536 /* three pages are one row of X tiles */
#define MAX_OBJECTS  (16 + GTT_MAX_FENCES)
#define DEBUG_POISON 0x6b /* fills scratch with CONFIG_DRM_I915_DEBUG_GEM */

/* What there is before the event. */
struct scene {
	struct gtt_device *dev;
	struct gtt_audit *audit;
	struct gtt_owners owners;
	struct gtt_pin *pins; /* one for each owner */
	uint64_t pinned_bytes;

	struct gtt_bo *bos[MAX_OBJECTS];
	struct gtt_binding bindings[MAX_OBJECTS];
	size_t count;
	size_t first_tiled;   /* from here on there is a tiled object for each fence */
	struct gtt_bo *tiled; /* the last of them */
	uint64_t fences[GTT_MAX_FENCES];
};

static void add(struct scene *scene, struct gtt_bo *bo, bool by_fault, bool by_exec)
{
	struct gtt_device *dev = scene->dev;

	if (by_fault)
		gtt_bo_fault_in(bo);
	if (by_exec)
		gtt_exec_touch(dev, dev->engines, bo);
	scene->bos[scene->count] = bo;
	scene->bindings[scene->count++] = gtt_binding_of(
		bo, (by_fault ? GTT_IN(GTT_GLOBAL) : 0) | (by_exec ? GTT_IN(dev->exec_table) : 0));
}

static struct gtt_bo *create(struct gtt_device *dev, enum gtt_cache cache)
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, OBJECT_BYTES);

	gtt_bo_set_cache(bo, cache);
	return bo;
}

static void add_userptr(struct scene *scene)
{
	void *memory = gtt_map_pages(NULL, OBJECT_BYTES, MAP_SHARED);
	uint32_t flags = scene->dev->platform->has_read_only ? I915_USERPTR_READ_ONLY : 0;

	add(scene, gtt_bo_create_marked_userptr(scene->dev, memory, OBJECT_BYTES, flags), false,
	    true);
}

static void add_objects(struct scene *scene)
{
	static const enum gtt_cache levels[] = { GTT_CACHE_NONE, GTT_CACHE_LLC, GTT_CACHE_WT };
	struct gtt_device *dev = scene->dev;
	struct gtt_bo *bo;

	for (size_t i = 0; i < ARRAY_SIZE(levels); i++) {
		bo = create(dev, levels[i]);
		add(scene, bo, false, true);
		if (!gtt_bo_can_fault_in(bo))
			continue;
		add(scene, create(dev, levels[i]), true, false);
		add(scene, create(dev, levels[i]), true, true);
	}
	add_userptr(scene);

	/* Far from the others, and under two PDEs. */
	bo = gtt_bo_create_marked(dev, OBJECT_BYTES);
	gtt_bo_place(bo,
		     gtt_find_hole(dev, 2 * GTT_GEN6_TABLE_SPAN) + GTT_GEN6_TABLE_SPAN - GTT_PAGE);
	add(scene, bo, false, true);
}

static void fill_fences(struct scene *scene)
{
	scene->first_tiled = scene->count;
	for (size_t i = gtt_fence_count(scene->dev); i--;) {
		scene->tiled = gtt_bo_create_marked(scene->dev, OBJECT_BYTES);
		gtt_bo_set_tiling(scene->tiled, I915_TILING_X, STRIDE);
		add(scene, scene->tiled, true, false);
	}
	gtt_fences_read(scene->dev, scene->fences);
}

static struct scene set_scene(struct gtt_device *dev)
{
	struct scene scene = { .dev = dev };

	/* If an earlier event has lost the tables, a batch would only hang. */
	gtt_case("before the event; after any earlier suspend or reset");
	gtt_assert_translation_state(dev);

	scene.owners = gtt_owners_find(dev);
	gtt_mention_unplaced(&scene.owners);
	scene.pins = gtt_calloc(scene.owners.count, sizeof(*scene.pins));
	for (size_t i = 0; i < scene.owners.count; i++)
		scene.pins[i] = gtt_pin_note(dev, scene.owners.items[i]);
	scene.audit = gtt_audit_begin(dev);
	add_objects(&scene);
	fill_fences(&scene);
	gtt_idle_if_alone(dev);
	scene.pinned_bytes = gtt_pinned_bytes(dev);
	return scene;
}

static void assert_register_names(const struct scene *scene, struct gtt_owner now, const char *reg)
{
	const struct gtt_owner *before = gtt_owner_of(&scene->owners, now.kind, now.engine);

	gtt_assert(before, "%s had no %s of its own before", now.engine->name,
		   gtt_owner_kind_name(now.kind));
	gtt_assert_eq(now.address, before->address, "%s of %s", reg, now.engine->name);
}

static struct gtt_fence fence_of(const struct gtt_bo *tiled)
{
	return (struct gtt_fence){ tiled->global_address, tiled->size, I915_TILING_X, STRIDE };
}

static void assert_fences_kept(const struct scene *scene)
{
	uint64_t now[GTT_MAX_FENCES];

	gtt_assert_fence(scene->dev, fence_of(scene->tiled));
	gtt_fences_read(scene->dev, now);
	for (size_t i = 0; i < GTT_MAX_FENCES; i++)
		gtt_assert_eq(now[i], scene->fences[i], "fence register %zu", i);
}

/* None of this makes a request. On Gen6/7 one would load some of the registers again. */
static void look_at_driver(const struct scene *scene, const char *event)
{
	struct gtt_device *dev = scene->dev;

	for (size_t i = 0; i < scene->owners.count; i++)
		if (scene->pins[i].owner.permanent)
			gtt_assert_unmoved(dev, &scene->pins[i], event);
	gtt_assert_translation_state(dev);
	for_each_engine(dev, engine) {
		assert_register_names(scene, gtt_status_page_of(engine), "HWS_PGA");
		if (dev->platform->gen < 8)
			assert_register_names(scene, gtt_ring_of(engine), "RING_START");
	}
}

static void look(const struct scene *scene, const char *event)
{
	look_at_driver(scene, event);
	assert_fences_kept(scene);
	gtt_audit_check(scene->audit, scene->bindings, scene->count);
}

static bool takes_stores(const struct gtt_bo *bo)
{
	return bo->address != GTT_NO_ADDRESS && !bo->read_only;
}

/* Each engine has a place of its own in each page. */
static void store_everywhere(const struct scene *scene, const struct gtt_engine *engine)
{
	struct gtt_device *dev = scene->dev;
	struct gtt_batch *batch = gtt_batch_begin(dev, engine);
	const uint64_t first = (engine - dev->engines) * sizeof(uint64_t);

	if (!gtt_can_store(dev, engine))
		return;
	for (struct gtt_bo *const *bo = scene->bos; bo < scene->bos + scene->count; bo++)
		for (uint64_t at = first; takes_stores(*bo) && at < OBJECT_BYTES; at += GTT_PAGE)
			gtt_emit_store(batch, gtt_at(*bo, at), (*bo)->id + at);
	gtt_batch_run(batch, 0);

	for (struct gtt_bo *const *bo = scene->bos; bo < scene->bos + scene->count; bo++)
		for (uint64_t at = first; takes_stores(*bo) && at < OBJECT_BYTES; at += GTT_PAGE)
			gtt_assert_holds(dev, dev->exec_table, *bo, at, (*bo)->id + at);
}

static void use_aperture(const struct scene *scene)
{
	for (size_t i = 0; i < scene->first_tiled; i++) {
		struct gtt_fence linear = { scene->bos[i]->global_address, OBJECT_BYTES };

		if (linear.address != GTT_NO_ADDRESS)
			gtt_assert_detiles(scene->bos[i], linear, 0);
	}
	gtt_assert_detiles(scene->tiled, fence_of(scene->tiled), 0);
}

/* The driver must still know what it has bound where, or it leaves entries behind. */
static void close_everything(struct scene *scene)
{
	for (size_t i = 0; i < scene->count; i++) {
		gtt_bo_close(scene->bos[i]);
		gtt_predict_unbound(&scene->bindings[i]);
	}
	gtt_idle_if_alone(scene->dev);
	gtt_audit_check(scene->audit, scene->bindings, scene->count);
}

static void check_scene(struct scene *scene, const char *event)
{
	struct gtt_device *dev = scene->dev;

	gtt_case("after %s, before any request", event);
	look(scene, event);

	for_each_engine(dev, engine) {
		gtt_case("after %s, stores by %s", event, engine->name);
		store_everywhere(scene, engine);
	}
	gtt_case("after %s, writes through the aperture", event);
	use_aperture(scene);

	gtt_case("after %s, a request on each engine and a new binding", event);
	add(scene, gtt_bo_create_marked(dev, OBJECT_BYTES), true, true);
	look(scene, event);

	gtt_case("after %s, with every object closed", event);
	close_everything(scene);
	gtt_assert_eq(gtt_pinned_bytes(dev), scene->pinned_bytes, "the number of pinned bytes");
}

GTT_TEST(hang, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE, .engines = GTT_ALL_ENGINES,
	 .doc = "Tables, registers and fences are as before after recovery from a hang.")
{
	struct scene scene = set_scene(dev);

	gtt_hang(dev, engine);
	check_scene(&scene, "a hang");
}

GTT_TEST(reset, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Tables, registers and fences are as before after a reset of the whole GPU.")
{
	struct scene scene = set_scene(dev);

	gtt_reset(dev);
	check_scene(&scene, "a reset");
}

GTT_TEST(suspend, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Tables, registers and fences are as before after suspend and resume.")
{
	struct scene scene = set_scene(dev);

	gtt_suspend();
	/* A reset may lose this hint, and only resume sets it after its own reset. */
	if (gtt_is_haswell(dev->platform) || dev->platform->id == GTT_BDW)
		gtt_assert_eq(gtt_register(GAM_ECOCHK) & ECOCHK_ARB_PRIO_SOL, ECOCHK_ARB_PRIO_SOL,
			      "the arbitration bit of GAM_ECOCHK after resume");
	check_scene(&scene, "suspend");
}

GTT_TEST(sleep, .claim = "sleep", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Tables, registers and fences are as before after real sleep, in RAM.")
{
	struct scene scene = set_scene(dev);

	gtt_sleep();
	check_scene(&scene, "sleep");
}

GTT_TEST(
	hibernate, .claim = "sleep", .needs = GTT_NEEDS_PRIVILEGE,
	.doc = "After hibernation the driver's objects are in place, and a client's come back whole.")
{
	struct scene scene = set_scene(dev);
	size_t count = scene.count;

	gtt_hibernate();
	gtt_case("after hibernation, before any request");
	look_at_driver(&scene, "hibernation");

	/* To keep the image small, the driver has unbound all that it could. */
	gtt_case("after hibernation, with every object bound again");
	scene.audit = gtt_audit_begin(dev);
	for (scene.count = 0; scene.count < count;) {
		struct gtt_bo *bo = scene.bos[scene.count];

		add(&scene, bo, bo->global_address != GTT_NO_ADDRESS,
		    bo->address != GTT_NO_ADDRESS);
	}
	gtt_fences_read(dev, scene.fences);
	check_scene(&scene, "hibernation");
}

GTT_TEST(blank_while_asleep, .claim = "sleep", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "While the machine sleeps, the GGTT leads to nothing but the scratch page.")
{
	size_t count = dev->size[GTT_GLOBAL] / GTT_PAGE;
	uint32_t *ptes = gtt_calloc(count, sizeof(*ptes));
	int asleep = gtt_require_open(GTT_PROBE_DIR "/asleep", O_RDONLY);
	uint32_t scratch = gtt_scratch_pte(dev, GTT_GLOBAL);
	char text[GTT_ENTRY_TEXT_MAX];

	gtt_bo_fault_in(gtt_bo_create_marked(dev, OBJECT_BYTES));
	gtt_suspend();
	gtt_set_up(read(asleep, ptes, count * sizeof(*ptes)) == (ssize_t)(count * sizeof(*ptes)),
		   "the probe did not see the GGTT during suspend");
	for (size_t i = 0; i < count; i++)
		gtt_assert(
			ptes[i] == scratch,
			"during sleep the GGTT maps 0x%08zx, where the GPU could write to the next "
			"kernel's memory\n  GGTT[%zu]  0x%08" PRIx32 "  %s",
			(size_t)(i * GTT_PAGE), i, ptes[i],
			gtt_entry_text(dev->platform, GTT_LEVEL_GGTT, ptes[i], text));
	free(ptes);
}

GTT_TEST(runtime_suspend, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A sleeping GPU has no GTT mappings, and wakes with everything as before.")
{
	struct scene scene = set_scene(dev);

	gtt_runtime_suspend(dev);
	for (size_t i = 0; i < scene.count; i++)
		if (scene.bos[i]->global_address != GTT_NO_ADDRESS)
			gtt_assert_eq(gtt_bo_aperture_address(scene.bos[i], 0), GTT_NO_ADDRESS,
				      "while the GPU sleeps, the address behind a GTT mapping");
	gtt_runtime_resume();
	check_scene(&scene, "runtime suspend");
}

GTT_TEST(bind_while_asleep, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Binding and unbinding wake a sleeping GPU, so that no entry or fence is missed.")
{
	struct gtt_bo *old = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_bo *new = gtt_bo_create_marked(dev, OBJECT_BYTES);
	struct gtt_binding binding;
	struct gtt_fence fence;

	gtt_roots(dev);
	gtt_bo_set_tiling(old, I915_TILING_X, STRIDE);
	gtt_bo_fault_in(old);
	binding = gtt_binding_of(old, GTT_IN(GTT_GLOBAL));
	fence = fence_of(old);

	gtt_runtime_suspend(dev);
	gtt_bo_toggle_cache(old);
	gtt_runtime_resume();
	fence.tiling = I915_TILING_NONE;
	gtt_assert_fence(dev, fence);
	if (gtt_sees_unbinding(dev))
		gtt_assert_released(dev, GTT_GLOBAL, binding);

	gtt_case("a page fault");
	gtt_runtime_suspend(dev);
	gtt_assert_detiles(new, fence, 0);
	gtt_runtime_resume();
	gtt_bo_fault_in(new);
	gtt_assert_mapped(dev, GTT_GLOBAL, new);
}

/* Every client can read scratch, so it must not hold what its page was last used for. */
static void assert_scratch_is_blank(struct gtt_device *dev, enum gtt_table table)
{
	uint8_t page[GTT_PAGE];

	gtt_probe_read(GTT_PROBE_MEMORY, gtt_scratch_page(dev, table), page, sizeof(page));
	for (size_t i = 0; i < sizeof(page); i++)
		gtt_assert_eq(page[i], page[0] == DEBUG_POISON ? DEBUG_POISON : 0,
			      "byte 0x%zx of the %s's scratch page", i, gtt_table_name(table));
}

GTT_TEST(reload, .claim = "restore", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A driver that is loaded again sets up tables, registers and its own objects anew.")
{
	struct scene scene;

	dev = gtt_reload(dev);
	gtt_case("after a reload, before any request");
	gtt_assert_translation_state(dev);
	if (gtt_sees_unbinding(dev))
		assert_scratch_is_blank(dev, GTT_GLOBAL);
	assert_scratch_is_blank(dev, dev->exec_table);

	scene = set_scene(dev);
	for_each_owner(&scene.owners, owner)
		if (owner->permanent && owner->kind != GTT_OWNER_DIRECTORY &&
		    owner->kind != GTT_OWNER_FRAMEBUFFER)
			gtt_assert_pin(dev, *owner);
	check_scene(&scene, "a reload");
}
