// SPDX-License-Identifier: MIT
/* Checking the entries of the driver's own objects. They have no marks, so PTEs are compared. */
#include <stdlib.h>

#include "lib/global.h"
#include "lib/pins.h"
#include "lib/pressure.h"
#include "lib/probe.h"

#define WANTED_MAX 192

uint64_t gtt_pinned_bytes(const struct gtt_device *dev)
{
	struct drm_i915_gem_get_aperture ggtt = { 0 };

	gtt_ioctl(dev, DRM_IOCTL_I915_GEM_GET_APERTURE, &ggtt);
	return ggtt.aper_size - ggtt.aper_available_size;
}

struct gtt_pin gtt_pin_note(struct gtt_device *dev, struct gtt_owner owner)
{
	return (struct gtt_pin){ owner,
				 gtt_ptes(dev, owner.table, owner.address, owner.size / GTT_PAGE) };
}

static enum gtt_cache cache_of(const struct gtt_platform *platform, enum gtt_owner_kind kind)
{
	/* The CPU polls these, so even without an LLC they are coherent. */
	if (kind == GTT_OWNER_STATUS_PAGE || kind == GTT_OWNER_TIMELINE ||
	    kind == GTT_OWNER_COUNTERS)
		return GTT_CACHE_LLC;
	if (kind == GTT_OWNER_CONTEXT && platform->id == GTT_IVB)
		return GTT_CACHE_L3_LLC;
	return platform->has_llc ? GTT_CACHE_LLC : GTT_CACHE_NONE;
}

/* What is wrong with one PTE of a pin, or NULL. */
static const char *objection(struct gtt_device *dev, const struct gtt_pin *pin, size_t index,
			     uint64_t right)
{
	enum gtt_table table = pin->owner.table;
	uint64_t page = gtt_pte_page(dev, table, pin->ptes[index]);

	if (page == gtt_scratch_page(dev, table) ||
	    !(gtt_is_memory(page) || gtt_is_stolen(dev, page)))
		return "is not mapped by";
	for (size_t i = 0; i < index; i++)
		if (pin->ptes[i] == pin->ptes[index])
			return "repeats an earlier page in";
	return pin->ptes[index] == right ? NULL : "has the wrong flags in";
}

static void check_entries(struct gtt_site site, struct gtt_device *dev, const struct gtt_pin *pin)
{
	const struct gtt_owner *owner = &pin->owner;
	enum gtt_level level = gtt_pte_level(owner->table);
	char name[GTT_OWNER_TEXT_MAX], flags[GTT_ENTRY_TEXT_MAX], wanted[WANTED_MAX];

	for (size_t i = 0; i < owner->size / GTT_PAGE; i++) {
		/* No engine has any business writing to a ring. */
		uint64_t right = gtt_pte_encode(
			dev->platform, level, gtt_pte_page(dev, owner->table, pin->ptes[i]),
			cache_of(dev->platform, owner->kind), owner->kind == GTT_OWNER_RING);
		const char *wrong = objection(dev, pin, i, right);

		if (!wrong)
			continue;
		snprintf(wanted, sizeof(wanted), "%s, a page of its own",
			 gtt_entry_flags_text(dev->platform, level, right, flags));
		gtt_fail_entry_at(site, dev, owner->table, owner->address + i * GTT_PAGE, wanted,
				  "page %zu of %s %s the %s", i, gtt_owner_text(owner, name), wrong,
				  gtt_table_name(owner->table));
	}
}

static void check_other_table(struct gtt_site site, struct gtt_device *dev,
			      const struct gtt_pin *pin)
{
	enum gtt_table table = pin->owner.table;
	struct gtt_snapshot *other =
		gtt_snapshot_take(dev, table == GTT_GLOBAL ? GTT_PPGTT : GTT_GLOBAL);
	struct gtt_page_set pages = { 0 };
	char name[GTT_OWNER_TEXT_MAX];

	gtt_page_set_add(&pages, other);
	for (size_t i = 0; i < pin->owner.size / GTT_PAGE; i++) {
		const struct gtt_mapped_page *found =
			gtt_page_set_find(&pages, gtt_pte_page(dev, table, pin->ptes[i]));

		if (found)
			gtt_fail_entry_at(site, dev, other->table, found->address,
					  "the scratch entry", "page %zu of %s is in the %s too", i,
					  gtt_owner_text(&pin->owner, name),
					  gtt_table_name(other->table));
	}
	free(pages.items);
	gtt_snapshot_free(other);
}

struct gtt_pin gtt_assert_pin_at(struct gtt_site site, struct gtt_device *dev,
				 struct gtt_owner owner)
{
	char name[GTT_OWNER_TEXT_MAX];
	struct gtt_pin pin;

	/* A ring at 0 can hang when it wraps, and in a register 0 means that nothing was set. */
	if (!owner.address || owner.address + owner.size > dev->size[owner.table])
		gtt_fail_at(site, "%s has no place in the %s", gtt_owner_text(&owner, name),
			    gtt_table_name(owner.table));
	pin = gtt_pin_note(dev, owner);
	check_entries(site, dev, &pin);
	check_other_table(site, dev, &pin);
	return pin;
}

void gtt_assert_unmoved_at(struct gtt_site site, struct gtt_device *dev, const struct gtt_pin *pin,
			   const char *event)
{
	const struct gtt_owner *owner = &pin->owner;
	struct gtt_pin now = gtt_pin_note(dev, *owner);
	char name[GTT_OWNER_TEXT_MAX], wanted[WANTED_MAX];

	for (size_t i = 0; i < owner->size / GTT_PAGE; i++) {
		if (now.ptes[i] == pin->ptes[i])
			continue;
		snprintf(wanted, sizeof(wanted), "0x%0*" PRIx64 "  the entry as it was before",
			 (int)dev->platform->entry_bytes * 2, pin->ptes[i]);
		gtt_fail_entry_at(site, dev, owner->table, owner->address + i * GTT_PAGE, wanted,
				  "entry %zu of %s has changed after %s", i,
				  gtt_owner_text(owner, name), event);
	}
	free(now.ptes);
}

void gtt_assert_only_pinned_at(struct gtt_site site, const struct gtt_device *dev,
			       const struct gtt_owners *owners)
{
	uint64_t pinned = gtt_pinned_bytes(dev), known = owners->unplaced_bytes;
	char name[GTT_OWNER_TEXT_MAX];

	for_each_owner(owners, owner)
		known += owner->permanent ? owner->size : 0;
	if (pinned == known)
		return;

	for_each_owner(owners, owner)
		if (owner->permanent)
			gtt_info("%8" PRIu64 " KiB  %s", owner->size / GTT_KIB,
				 gtt_owner_text(owner, name));
	gtt_fail_at(site,
		    "the idle driver has %" PRIu64
		    " KiB of the GGTT pinned, but its objects take %" PRIu64 " KiB: %s",
		    pinned / GTT_KIB, known / GTT_KIB,
		    pinned > known ? "a pin has leaked" : "one of them is not pinned");
}

void gtt_assert_capture_cleared(const struct gtt_snapshot *before)
{
	struct gtt_snapshot *now = gtt_snapshot_take(before->dev, GTT_GLOBAL);
	uint64_t aperture = gtt_probe_info("aperture_bytes");

	for (const struct gtt_mapping *page = now->pages;
	     page < now->pages + now->page_count && page->address < aperture; page++)
		if (page->entry != gtt_snapshot_pte(before, page->address))
			gtt_fail_entry(now->dev, GTT_GLOBAL, page->address, "the scratch entry",
				       "an error capture has left a page at 0x%08" PRIx64,
				       page->address);
	gtt_snapshot_free(now);
}

void gtt_assert_discardable_at(struct gtt_site site, struct gtt_bo *bo)
{
	struct drm_i915_gem_madvise advice = { .handle = bo->handle, .madv = I915_MADV_WILLNEED };

	gtt_bo_set_purgeable(bo);
	gtt_press_memory(bo->dev);
	gtt_ioctl(bo->dev, DRM_IOCTL_I915_GEM_MADVISE, &advice);
	if (advice.retained)
		gtt_fail_at(site, "the shrinker cannot take an idle object: it is still pinned");
}
