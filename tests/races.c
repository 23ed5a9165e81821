// SPDX-License-Identifier: MIT
/* Calls on one object, each paused at every one of its locks while others get in its way. */
#include "tests/actors/actors.h"

/* These races wait out many grace periods, and their bugs are seldom more than a use after free. */
static void require_checker(void)
{
	gtt_require(gtt_probe_info("kasan") || gtt_soak_seconds(),
		    "this needs KASAN, as in a guest with --debug, or GTTCHECK_SOAK");
}

#define RACE_TEST(name, text) \
	GTT_TEST(name, .claim = "concurrent", .needs = GTT_NEEDS_PRIVILEGE, .doc = (text))

RACE_TEST(binding, "Wherever execbuffer is paused, others can use its object and its tables.")
{
	race(dev, &execbuffer, &next_door, &mapping, &pwriter);
}

RACE_TEST(first_use, "Two threads that first bind or map one object end up with the same result.")
{
	race(dev, &execbuffer, &twin);
	race(dev, &mmap_offset, &mmap_offset);
}

GTT_TEST(
	new_tables, .claim = "scratch", .gens = GTT_GEN8, .needs = GTT_NEEDS_PRIVILEGE,
	.doc = "Wherever execbuffer is paused, a new page table leads only to scratch or its object.")
{
	race(dev, &table_filling, &table_walk);
}

GTT_TEST(late_binding, .claim = "concurrent", .gens = GTT_GEN8, .needs = GTT_NEEDS_PRIVILEGE,
	 .doc = "Wherever a worker is paused in making page tables, a neighbour can use them.")
{
	gtt_require(!dev->platform->has_llc, "the engines of %s share the CPU's cache",
		    dev->platform->title);
	gtt_tolerate_spinning(dev, gtt_engine(dev, GTT_VCS));
	race(dev, &late_binding, &next_door);
}

RACE_TEST(unbinding, "Wherever unbinding is paused, a fenced mapping reads and writes rightly.")
{
	gtt_require(dev->platform->has_llc, "the aperture of %s refuses a cached object",
		    dev->platform->title);
	race(dev, &unbinding, &mapping, &execbuffer, &pwriter);
}

RACE_TEST(fault, "Wherever a page fault is paused, it leaves no mapping of what has moved.")
{
	race(dev, &page_fault, &unbinding, &execbuffer);
}

RACE_TEST(fence_theft, "Wherever the theft of a fence is paused, its owner's mapping is right.")
{
	race(dev, &theft, &mapping);
}

RACE_TEST(tiling, "Wherever SET_TILING is paused, a page fault does not keep the old fence.")
{
	race(dev, &retiling, &mapping, &pwriter);
}

RACE_TEST(framebuffer,
	  "Wherever either is paused, SET_TILING and a new framebuffer never disagree.")
{
	race(dev, &tiling_attempt, &framing);
	race(dev, &framing, &tiling_attempt);
}

RACE_TEST(userptr, "Wherever execbuffer is paused, a userptr object keeps no invalidated page.")
{
	race(dev, &userptr_execbuffer, &invalidation);
}

RACE_TEST(execbuffer_meets_close, "Wherever execbuffer is paused, its object and context can go.")
{
	require_checker();
	race(dev, &execbuffer, &closing, &leaving);
}

RACE_TEST(execbuffer_meets_shrinker, "Wherever execbuffer is paused, the shrinker can run.")
{
	race(dev, &execbuffer, &shrinker);
	if (gtt_can_swap())
		race(dev, &execbuffer, &swapping);
}

RACE_TEST(fault_meets_shrinker, "Wherever a page fault is paused, the shrinker can run.")
{
	race(dev, &page_fault, &shrinker);
}

RACE_TEST(pwrite_meets_close, "Wherever pwrite is paused, its object can be discarded or closed.")
{
	race(dev, &pwriter, &shrinker, &closing);
}

RACE_TEST(offset_meets_close, "Wherever MMAP_OFFSET is paused, a close ends the right to map.")
{
	race(dev, &doomed_offset, &closing);
}

RACE_TEST(unbinding_meets_close, "Wherever unbinding is paused, the object and context can go.")
{
	require_checker();
	race(dev, &unbinding, &closing, &leaving);
}

RACE_TEST(shrinker_meets_close, "Wherever the shrinker is paused, the object and context can go.")
{
	require_checker();
	race(dev, &shrinker, &closing, &leaving);
}

RACE_TEST(freeing, "Wherever the freeing of an object is paused, its address space can go.")
{
	require_checker();
	race(dev, &closing, &leaving);
}

RACE_TEST(dying_context, "Wherever the end of a context is paused, its objects can be unbound.")
{
	require_checker();
	race(dev, &leaving, &unbinding);
}

RACE_TEST(naming, "Wherever a call that makes a name is paused, that name can be closed.")
{
	require_checker();
	race(dev, &object_naming, &guessing);
	if (gtt_applies(dev->ppgtt_type == GTT_PPGTT_FULL, "address spaces, which have no names")) {
		race(dev, &space_naming, &guessing);
		race(dev, &space_renaming, &guessing, &leaving);
	}
}

RACE_TEST(retirement, "Wherever retirement is paused, its context can be used again.")
{
	require_checker();
	gtt_tolerate_spinning(dev, engine);
	race(dev, &retirement, &renewal);
}
