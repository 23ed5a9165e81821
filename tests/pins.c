// SPDX-License-Identifier: MIT
/* What the driver pins for the engines: rings, contexts, status pages and workarounds. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/gtt.h"

#define SEQNO_OFFSET	  0x100	 /* in an engine's status page */
#define IA_VERTICES_COUNT 0x2310 /* kept in the context image, and of no effect */
#define VALUE		  0x600dcafe

static void require_alone(const struct gtt_device *dev)
{
	gtt_require(gtt_idle_if_alone(dev), "other clients' pins cannot be told from the driver's");
}

static struct gtt_owner find_permanent(struct gtt_device *dev, const struct gtt_owners *owners,
				       enum gtt_owner_kind kind, const struct gtt_engine *engine)
{
	const struct gtt_owner *owner = gtt_owner_of(owners, kind, engine);

	gtt_require(owner || gtt_is_alone(dev), "other clients keep the %s out of sight",
		    gtt_owner_kind_name(kind));
	gtt_assert(owner, "no register, command or image leads to the driver's %s for %s",
		   gtt_owner_kind_name(kind), engine ? engine->name : "all engines");
	return *owner;
}

/* On Gen8 a client's addresses are its own, and it can press only on the aperture. */
static bool can_aim_at_ggtt(const struct gtt_device *dev)
{
	return gtt_applies(dev->platform->gen < 8,
			   "taking a pin's place, which no Gen8 client can try");
}

/* Gen6/7: submit an object placed at @address. Don't wait: if it evicts a ring, it never runs. */
static int place_at(struct gtt_device *dev, uint64_t address)
{
	struct gtt_batch *batch = gtt_batch_begin(dev, dev->engines);
	struct gtt_bo *intruder = gtt_bo_create(dev, GTT_PAGE);
	int result;

	gtt_bo_place(intruder, address);
	gtt_batch_use(batch, intruder);
	result = __gtt_batch_submit(batch, 0);
	gtt_bo_close(intruder);
	return result;
}

static void assert_holds_its_place(struct gtt_device *dev, const struct gtt_pin *pin)
{
	const struct gtt_owner *owner = &pin->owner;
	char name[GTT_OWNER_TEXT_MAX];

	if (!can_aim_at_ggtt(dev))
		return;
	gtt_assert_errno(place_at(dev, owner->address + owner->size - GTT_PAGE), ENOSPC,
			 "placing an object on the last page of %s", gtt_owner_text(owner, name));
	gtt_assert_unmoved(dev, pin, "an attempt to take its place");
}

/* Without an LLC, what the CPU shares with an engine must be within the aperture. */
static void assert_within_reach(struct gtt_device *dev, const struct gtt_pin *pin)
{
	const struct gtt_owner *owner = &pin->owner;
	char name[GTT_OWNER_TEXT_MAX];

	if (dev->platform->has_llc ||
	    (owner->kind == GTT_OWNER_RING &&
	     !gtt_is_stolen(dev, gtt_pte_page(dev, GTT_GLOBAL, pin->ptes[0]))))
		return;
	gtt_assert(owner->address + owner->size <= gtt_probe_info("aperture_bytes"),
		   "%s is beyond the aperture", gtt_owner_text(owner, name));
}

/* Check every permanent object of a kind, and that none gives way to pressure. */
static void press_on(struct gtt_device *dev, enum gtt_owner_kind kind)
{
	struct gtt_owners owners = gtt_owners_find(dev);
	struct gtt_pin *pins = gtt_calloc(owners.count, sizeof(*pins));
	uint64_t lowest = GTT_NO_ADDRESS;
	size_t count = 0;

	find_permanent(dev, &owners, kind, kind == GTT_OWNER_WORKAROUND_PAGE ? NULL : dev->engines);
	if (kind == GTT_OWNER_CONTEXT || kind == GTT_OWNER_RING)
		gtt_mention_unplaced(&owners);
	for_each_owner(&owners, owner) {
		if (owner->kind != kind || !owner->permanent)
			continue;
		pins[count++] = gtt_assert_pin(dev, *owner);
		lowest = owner->address < lowest ? owner->address : lowest;
	}

	for (size_t i = 0; i < count; i++)
		assert_holds_its_place(dev, &pins[i]);
	gtt_press_memory(dev);
	if (lowest < gtt_probe_info("aperture_bytes") || can_aim_at_ggtt(dev))
		gtt_press_ggtt(dev);
	for (size_t i = 0; i < count; i++)
		gtt_assert_unmoved(dev, &pins[i], "eviction pressure");
	for_each_engine(dev, engine)
		gtt_exec_touch(dev, engine, NULL);
}

GTT_TEST(no_shared_pages, .claim = "disjoint", .needs = GTT_NEEDS_PROBE,
	 .doc = "No two of the objects that the driver keeps for itself have a page in common.")
{
	struct gtt_owners owners = gtt_owners_find(dev);
	char name[GTT_OWNER_TEXT_MAX], other_name[GTT_OWNER_TEXT_MAX];
	struct gtt_mapped_page *seen = NULL;
	size_t count = 0;

	for_each_owner(&owners, owner) {
		struct gtt_pin pin = gtt_pin_note(dev, *owner);

		if (!owner->permanent || owner->table != GTT_GLOBAL ||
		    owner->kind == GTT_OWNER_DIRECTORY || owner->kind == GTT_OWNER_FRAMEBUFFER)
			continue;
		for (size_t i = 0; i < owner->size / GTT_PAGE; i++) {
			uint64_t page = gtt_pte_page(dev, GTT_GLOBAL, pin.ptes[i]);

			for (size_t j = 0; j < count; j++)
				gtt_assert(seen[j].page != page,
					   "the page at 0x%08" PRIx64 " is in %s and in %s", page,
					   gtt_owner_text(owner, name),
					   gtt_owner_text(gtt_owner_at(&owners, GTT_GLOBAL,
								       seen[j].address),
							  other_name));
			seen = gtt_grow(seen, count, sizeof(*seen));
			seen[count++] = (struct gtt_mapped_page){ page, owner->address };
		}
	}
	gtt_set_up(count, "none of the driver's objects can be found");
}

GTT_TEST(only_these_are_pinned, .claim = "pin-workaround", .needs = GTT_NEEDS_PROBE,
	 .doc = "An idle driver pins just its permanent objects; the render-state batch has gone.")
{
	struct gtt_owners owners;

	require_alone(dev);
	owners = gtt_owners_find(dev);
	gtt_require(!dev->gpu.vtd || !gtt_kernel_at_least(6, 3) ||
			    !gtt_owner_of(&owners, GTT_OWNER_FRAMEBUFFER, NULL),
		    "under VT-d a framebuffer is pinned with guards, whose size nothing shows");
	gtt_assert_only_pinned(dev, &owners);
}

/* The pages that the GGTT maps for a ring are those that the driver wrote the request to. */
static void assert_ring_starts(struct gtt_batch *batch)
{
	struct gtt_request request = gtt_run_and_read_back(batch, 0);

	gtt_assert_eq(request.commands[gtt_request_find(&request, 0, MI_BATCH_BUFFER_START)][1],
		      batch->bo->address, "the batch that the ring of %s starts",
		      batch->engine->name);
}

GTT_TEST(ring, .claim = "pin-ring", .gens = GTT_GEN6 | GTT_GEN7, .needs = GTT_NEEDS_PROBE,
	 .engines = GTT_ALL_ENGINES,
	 .doc = "An engine's ring is in the GGTT alone, and holds its requests.")
{
	struct gtt_pin ring = gtt_assert_pin(dev, gtt_ring_of(engine));

	assert_within_reach(dev, &ring);
	gtt_exec_touch(dev, engine, NULL);
	if (gtt_applies(gtt_is_alone(dev), "the requests in a ring that other clients share"))
		assert_ring_starts(gtt_batch_begin(dev, engine));
	gtt_assert_eq(gtt_ring_of(engine).address, ring.owner.address,
		      "RING_START of %s after a request", engine->name);
}

GTT_TEST(rings_stay, .claim = "pin-ring", .needs = GTT_NEEDS_PROBE,
	 .doc = "Neither eviction nor the shrinker moves the driver's own rings.")
{
	press_on(dev, GTT_OWNER_RING);
}

GTT_TEST(status_page, .claim = "pin-status", .needs = GTT_NEEDS_PROBE, .engines = GTT_ALL_ENGINES,
	 .doc = "An engine's status page is in the GGTT alone, is coherent, and takes its seqnos.")
{
	struct gtt_pin status = gtt_assert_pin(dev, gtt_status_page_of(engine));
	uint64_t seqno = status.owner.address + SEQNO_OFFSET;
	uint32_t before = 0, after = 0;

	gtt_read_global(dev, seqno, &before, sizeof(before));
	assert_within_reach(dev, &status);
	gtt_exec_touch(dev, engine, NULL);

	/* On Gen8 only the driver's own requests count here. It makes one to park the engine. */
	if (!gtt_applies(dev->platform->gen < 8 || gtt_idle_if_alone(dev),
			 "the seqno, as other clients keep the engine from parking"))
		return;
	gtt_read_global(dev, seqno, &after, sizeof(after));
	if (after == before)
		gtt_fail_entry(dev, GTT_GLOBAL, seqno, "the page that the engine writes to",
			       "a request leaves the seqno in the status page of %s at %" PRIu32,
			       engine->name, before);
}

GTT_TEST(status_pages_stay, .claim = "pin-status", .needs = GTT_NEEDS_PROBE,
	 .doc = "Neither eviction nor the shrinker moves a status page.")
{
	press_on(dev, GTT_OWNER_STATUS_PAGE);
}

GTT_TEST(default_context_stays, .claim = "pin-context", .needs = GTT_NEEDS_PROBE,
	 .doc = "The driver's own context images are in the GGTT alone, and nothing moves them.")
{
	press_on(dev, GTT_OWNER_CONTEXT);
}

GTT_TEST(workaround_page_stays, .claim = "pin-workaround", .needs = GTT_NEEDS_PROBE,
	 .doc = "The workaround page is in the GGTT alone, and nothing moves it.")
{
	press_on(dev, GTT_OWNER_WORKAROUND_PAGE);
}

GTT_TEST(workaround_batch_stays, .claim = "pin-workaround", .gens = GTT_GEN7 | GTT_GEN8,
	 .needs = GTT_NEEDS_PROBE,
	 .doc = "The batch run between contexts stays in Gen7's PPGTT, and in Gen8's GGTT.")
{
	char *mitigations = gtt_file_read("/sys/module/i915/parameters/mitigations");

	gtt_require(dev->platform->gen == 8 || !mitigations ||
			    !(strstr(mitigations, "off") || strstr(mitigations, "!residuals")),
		    "i915.mitigations turns that batch off");
	press_on(dev, GTT_OWNER_WORKAROUND_BATCH);
}

/* What the driver pins for one context that is running. Gen6/7 share the ring and the timeline. */
static uint64_t bytes_pinned_for(const struct gtt_device *dev,
				 const struct gtt_context_objects *objects)
{
	if (dev->platform->gen < 8)
		return objects->image.size;
	return objects->image.size + objects->ring.size + objects->timeline.size;
}

static void check_pinned_while_running(struct gtt_device *dev, const struct gtt_engine *engine,
				       enum gtt_owner_kind kind)
{
	struct gtt_context_objects objects;
	struct gtt_batch *spin;
	struct gtt_pin pin;
	uint64_t idle_bytes;

	gtt_tolerate_spinning(dev, engine);
	/* Looking for Gen8's tables runs a batch, which later would pin another image. */
	gtt_roots(dev);
	require_alone(dev);
	idle_bytes = gtt_pinned_bytes(dev);

	spin = gtt_spin_start(dev, engine, NULL);
	objects = gtt_running_context(dev, engine);
	pin = gtt_assert_pin(dev, kind == GTT_OWNER_RING    ? objects.ring :
				  kind == GTT_OWNER_CONTEXT ? objects.image :
							      objects.timeline);
	gtt_assert_eq(gtt_pinned_bytes(dev) - idle_bytes, bytes_pinned_for(dev, &objects),
		      "the number of bytes pinned for a context that runs on %s", engine->name);
	gtt_press_memory(dev);
	gtt_assert_unmoved(dev, &pin, "the shrinker has run");

	gtt_spin_stop(spin);
	require_alone(dev);
	gtt_assert_eq(gtt_pinned_bytes(dev) - idle_bytes, 0,
		      "the number of bytes still pinned for a context that has left %s",
		      engine->name);
	if (can_aim_at_ggtt(dev))
		gtt_assert_errno(place_at(gtt_open(), pin.owner.address), 0,
				 "placing an object over the image of an idle context");
}

GTT_TEST(context_in_use, .claim = "pin-context", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A client's context image is pinned in the GGTT alone, only while it runs.")
{
	gtt_case("the client's default context");
	check_pinned_while_running(dev, engine, GTT_OWNER_CONTEXT);
	gtt_case("a context that the client has created");
	check_pinned_while_running(gtt_open_context(dev, 0), engine, GTT_OWNER_CONTEXT);
}

GTT_TEST(image_in_use, .claim = "pin-context", .gens = GTT_GEN8, .needs = GTT_NEEDS_PRIVILEGE,
	 .engines = GTT_ALL_ENGINES,
	 .doc = "A context's image for an engine is pinned only while it runs there.")
{
	check_pinned_while_running(dev, engine, GTT_OWNER_CONTEXT);
}

GTT_TEST(ring_in_use, .claim = "pin-ring", .gens = GTT_GEN8, .needs = GTT_NEEDS_PRIVILEGE,
	 .engines = GTT_ALL_ENGINES,
	 .doc = "A context's ring for an engine is pinned only while it runs there.")
{
	check_pinned_while_running(dev, engine, GTT_OWNER_RING);
}

GTT_TEST(timeline_in_use, .claim = "pin-status", .gens = GTT_GEN8, .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A context's own status page is pinned in the GGTT only while the context runs.")
{
	check_pinned_while_running(dev, engine, GTT_OWNER_TIMELINE);
}

GTT_TEST(context_holds_its_place, .claim = "pin-context", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "An object placed over the image of a running context has to wait for it.")
{
	struct gtt_device *rival = gtt_open();
	struct gtt_batch *spin;
	struct gtt_pin image;
	int child;

	gtt_tolerate_spinning(dev, engine);
	gtt_exec_touch(rival, engine, NULL);
	spin = gtt_spin_start(dev, engine, NULL);
	image = gtt_assert_pin(dev, gtt_running_context(dev, engine).image);

	/* Once the context is idle the driver may give way or refuse, and either is right. */
	child = gtt_fork();
	if (!child) {
		place_at(rival, image.owner.address);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_wait_until_blocked(child);
	gtt_assert_unmoved(dev, &image, "an attempt to take its place");
	gtt_spin_stop(spin);
	gtt_join(child);
}

/* Only the driver can reach a register on Gen6, and only through the command parser on Gen7. */
static void run_with_registers(struct gtt_batch *batch)
{
	int gen = batch->dev->platform->gen;

	gtt_require(gen > 6 || gtt_invasive_allowed(),
		    "on Gen6 this is invasive; allow it with --invasive or GTTCHECK_INVASIVE=1");
	gtt_batch_run(batch, gen == 6 ? GTT_EXEC_PRIVILEGED : GTT_EXEC_PARSED);
}

static void set_state(struct gtt_device *context, uint32_t value)
{
	struct gtt_batch *batch = gtt_batch_begin(context, context->engines);

	gtt_emit_load_register_imm(batch, IA_VERTICES_COUNT, value);
	run_with_registers(batch);
}

static void assert_state(struct gtt_device *context, uint32_t value, const char *event)
{
	struct gtt_batch *batch = gtt_batch_begin(context, context->engines);
	struct gtt_bo *bo = gtt_bo_create(context, GTT_PAGE);
	struct gtt_place place = gtt_at(bo, 0);

	place.global = context->platform->gen == 6;
	bo->exec_flags = place.global ? EXEC_OBJECT_NEEDS_GTT : 0;
	gtt_emit_store_register(batch, IA_VERTICES_COUNT, place);
	run_with_registers(batch);
	gtt_assert_eq(gtt_bo_read(bo, 0), value, "a register kept in the context image, after %s,",
		      event);
	gtt_bo_close(bo);
}

GTT_TEST(context_switches, .claim = "pin-context", .needs = GTT_NEEDS_PROBE,
	 .doc = "Each context finds its own state again, also after its image has been evicted.")
{
	struct gtt_device *contexts[] = { dev, gtt_open_context(dev, 0), gtt_open() };

	for (size_t i = 0; i < ARRAY_SIZE(contexts); i++)
		set_state(contexts[i], VALUE + i);
	for (size_t i = 0; i < ARRAY_SIZE(contexts); i++)
		assert_state(contexts[i], VALUE + i, "other contexts have run");

	/* In the opposite order, each image comes back at another's address. */
	gtt_idle_if_alone(dev);
	gtt_press_memory(dev);
	if (can_aim_at_ggtt(dev))
		gtt_press_ggtt(dev);
	for (size_t i = ARRAY_SIZE(contexts); i--;)
		assert_state(contexts[i], VALUE + i, "eviction pressure");
}

GTT_TEST(context_after_reset, .claim = "pin-context", .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "A reset leaves an idle context its state, and the driver's context its pin.")
{
	struct gtt_owners owners;
	struct gtt_pin image;
	uint64_t idle_bytes;

	set_state(dev, VALUE);
	require_alone(dev);
	owners = gtt_owners_find(dev);
	image = gtt_assert_pin(dev, find_permanent(dev, &owners, GTT_OWNER_CONTEXT, engine));
	idle_bytes = gtt_pinned_bytes(dev);

	gtt_reset(dev);
	assert_state(dev, VALUE, "a reset");
	require_alone(dev);
	gtt_assert_eq(gtt_pinned_bytes(dev), idle_bytes,
		      "the number of pinned bytes after a reset");
	assert_holds_its_place(dev, &image);
	gtt_assert_unmoved(dev, &image, "a reset");
}

GTT_TEST(capture_slot_cleared, .claim = "scratch", .gens = GTT_GEN6 | GTT_GEN7,
	 .needs = GTT_NEEDS_PRIVILEGE, .engines = GTT_BCS,
	 .doc = "Reading i915_gpu_info leaves nothing that it captured mapped in the aperture.")
{
	struct gtt_snapshot *before;
	struct gtt_batch *spin;

	gtt_tolerate_spinning(dev, engine);
	require_alone(dev);
	spin = gtt_spin_start(dev, engine, NULL);
	before = gtt_snapshot_take(dev, GTT_GLOBAL);
	free(gtt_debugfs_read(dev, "i915_gpu_info"));
	gtt_assert_capture_cleared(before);
	gtt_spin_stop(spin);
}

GTT_TEST(pin_ioctl, .claim = "pin-ioctl", .needs = GTT_NEEDS_PROBE,
	 .doc = "Even root is refused the pin and unpin ioctls, and the object stays unbound.")
{
	/* The ioctls were never open to render nodes. */
	struct gtt_device *card = gtt_open_card();
	struct gtt_bo *bo = gtt_bo_create_marked(card, GTT_PAGE);
	struct drm_i915_gem_pin pin = { .handle = bo->handle };

	gtt_assert_errno(__gtt_ioctl(card, DRM_IOCTL_I915_GEM_PIN, &pin), ENODEV, "GEM_PIN");
	if (gtt_sees_unbinding(dev))
		gtt_assert_absent(dev, GTT_GLOBAL, bo);
	gtt_assert_discardable(bo);
	gtt_assert_errno(__gtt_ioctl(card, DRM_IOCTL_I915_GEM_UNPIN, &pin), ENODEV, "GEM_UNPIN");
}
