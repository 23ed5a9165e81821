// SPDX-License-Identifier: MIT
/*
 * The writes and flushes that the driver puts in the ring around a batch. Most writes store a value
 * that nobody reads, and a missing flush shows only by chance. So this reads the request.
 */
#include "lib/gtt.h"

#define COMMAND_TYPE_MASK 0xe0000000u
#define COMMAND_3D_MASK	  0xffff0000u
#define POST_SYNC_MASK	  (3u << 14)

#define READ_TRIES 3

static uint32_t opcode(const uint32_t *command)
{
	return *command & (*command & COMMAND_TYPE_MASK ? COMMAND_3D_MASK : MI_OPCODE_MASK);
}

/* Where a command writes. */
struct write {
	const char *command; /* NULL if it writes nowhere */
	uint32_t address;
	bool global;
	bool indexed; /* @address is an offset in a status page */
};

static struct write write_of(int gen, const uint32_t *command)
{
	switch (opcode(command)) {
	case PIPE_CONTROL:
		return (struct write){ command[1] & POST_SYNC_MASK ? "PIPE_CONTROL" : NULL,
				       command[2],
				       gen == 6 ? command[2] & PIPE_CONTROL_USE_GGTT_GEN6 :
						  command[1] & PIPE_CONTROL_USE_GGTT,
				       command[1] & PIPE_CONTROL_INDEX };
	case MI_FLUSH_DW:
		return (struct write){ command[0] & POST_SYNC_MASK ? "MI_FLUSH_DW" : NULL,
				       command[1], command[1] & MI_FLUSH_DW_USE_GGTT,
				       command[0] & MI_FLUSH_DW_INDEX };
	case MI_STORE_DATA_IMM:
		return (struct write){ "MI_STORE_DATA_IMM", command[gen == 8 ? 1 : 2],
				       command[0] & MI_USE_GGTT };
	case MI_STORE_REGISTER_MEM:
		return (struct write){ "MI_STORE_REGISTER_MEM", command[2],
				       command[0] & MI_USE_GGTT };
	case MI_SET_CONTEXT:
		return (struct write){ "MI_SET_CONTEXT", command[1],
				       command[1] & MI_SET_CONTEXT_GGTT };
	default:
		return (struct write){ 0 };
	}
}

static void assert_lands_in_ggtt(struct gtt_device *dev, struct write write)
{
	uint64_t page = write.address & ~(GTT_PAGE - 1);

	/* On Gen8, an index without the table bit means the context's own status page. */
	gtt_assert(write.global || (write.indexed && dev->platform->gen == 8),
		   "the driver's %s for 0x%08" PRIx32 " lacks the bit that selects the GGTT",
		   write.command, write.address);

	if (write.indexed) {
		gtt_assert(!page, "the driver's %s has the status-page index 0x%08" PRIx32,
			   write.command, write.address);
		return;
	}

	/* The driver keeps its objects off the first page, which stray writes hit most. */
	if (!page || gtt_pte(dev, GTT_GLOBAL, page) == gtt_scratch_pte(dev, GTT_GLOBAL))
		gtt_fail_entry(dev, GTT_GLOBAL, page, "a page that the driver has pinned",
			       "the driver's %s writes to 0x%08" PRIx32 ", where it has no object",
			       write.command, write.address);
}

static void check_writes(struct gtt_device *dev, const struct gtt_engine *engine,
			 const struct gtt_request *request)
{
	unsigned int writes = 0;

	for (size_t i = 0; i < request->count; i++) {
		struct write write = write_of(dev->platform->gen, request->commands[i]);

		if (write.command) {
			assert_lands_in_ggtt(dev, write);
			writes++;
		}
	}
	gtt_assert(writes, "the request writes nothing, not even its sequence number");
}

static void check_request(struct gtt_device *dev, const struct gtt_engine *engine,
			  void (*check)(struct gtt_device *dev, const struct gtt_engine *engine,
					const struct gtt_request *request))
{
	/* The spinner keeps the request in its ring, and all that it names in the GGTT. */
	for (int i = 0; i < READ_TRIES; i++) {
		struct gtt_batch *spin = gtt_spin_start(dev, engine, NULL);
		struct gtt_request request;
		bool whole = gtt_latest_request(dev, engine, &request);

		if (whole)
			check(dev, engine, &request);
		gtt_spin_stop(spin);
		if (whole)
			return;
	}
	gtt_fail("the ring of %s holds no whole request", engine->name);
}

GTT_TEST(writes_are_global, .claim = "kernel-writes", .needs = GTT_NEEDS_PRIVILEGE,
	 .engines = GTT_ALL_ENGINES,
	 .doc = "Each write in a request goes through the GGTT, to a page that is bound there.")
{
	/* Look for the scratch entry now, which would be slow beside a spinner. */
	gtt_scratch_pte(dev, GTT_GLOBAL);
	check_request(dev, engine, check_writes);
}

/* A cache of an engine's own, and the bit of PIPE_CONTROL or MI_FLUSH_DW that empties it. */
static const struct cache {
	const char *name;
	enum gtt_engine_class class;
	uint32_t bit;
	bool holds_writes; /* so that it is emptied after a batch, and not before */
	int first_gen, last_gen;
} caches[] = {
	{ "state", GTT_RCS, PIPE_CONTROL_INVALIDATE_STATE, false, 6, 8 },
	{ "constant", GTT_RCS, PIPE_CONTROL_INVALIDATE_CONSTANTS, false, 6, 8 },
	{ "vertex", GTT_RCS, PIPE_CONTROL_INVALIDATE_VERTICES, false, 6, 8 },
	{ "texture", GTT_RCS, PIPE_CONTROL_INVALIDATE_TEXTURES, false, 6, 8 },
	{ "instruction", GTT_RCS, PIPE_CONTROL_INVALIDATE_INSTRUCTIONS, false, 6, 8 },
	{ "media state", GTT_RCS, PIPE_CONTROL_CLEAR_MEDIA_STATE, false, 7, 7 },
	{ "render target", GTT_RCS, PIPE_CONTROL_FLUSH_RENDER_TARGET, true, 6, 8 },
	{ "depth", GTT_RCS, PIPE_CONTROL_FLUSH_DEPTH, true, 6, 8 },
	{ "data", GTT_RCS, PIPE_CONTROL_FLUSH_DATA, true, 7, 8 },
	{ "video", GTT_VCS, MI_FLUSH_DW_INVALIDATE_VIDEO, false, 6, 8 },
};

static void check_caches(struct gtt_device *dev, const struct gtt_engine *engine,
			 const struct gtt_request *request)
{
	uint32_t before = 0, after = 0;
	bool waits = false;

	/* The client's batch is the last. */
	for (size_t i = 0; i < request->count; i++) {
		const uint32_t *command = request->commands[i];

		if (opcode(command) == MI_BATCH_BUFFER_START) {
			before |= after;
			after = 0;
			waits = false;
		} else if (opcode(command) == PIPE_CONTROL) {
			after |= command[1];
			waits = command[1] & PIPE_CONTROL_CS_STALL;
		} else if (opcode(command) == MI_FLUSH_DW) {
			after |= command[0];
			waits = true;
		}
	}
	gtt_assert(waits, "a request on %s ends without waiting for its batch's writes",
		   engine->name);
	for (const struct cache *cache = caches; cache < caches + ARRAY_SIZE(caches); cache++) {
		if (cache->class == engine->class && dev->platform->gen >= cache->first_gen &&
		    dev->platform->gen <= cache->last_gen)
			gtt_assert((cache->holds_writes ? after : before) & cache->bit,
				   "a request on %s does not empty the %s cache %s its batch",
				   engine->name, cache->name,
				   cache->holds_writes ? "after" : "before");
	}
}

GTT_TEST(
	empties_caches, .claim = "coherent", .needs = GTT_NEEDS_PRIVILEGE,
	.engines = GTT_ALL_ENGINES,
	.doc = "A request invalidates the engine's caches before its batch, and flushes them after.")
{
	check_request(dev, engine, check_caches);
}
