// SPDX-License-Identifier: MIT
/* The fetch loop, and when an engine runs or sleeps. */
#include "sim/model/command.h"
#include "sim/model/gpu.h"
#include "sim/model/regs.h"
#include "sim/model/streamer.h"

/* About a tenth of a millisecond of work, for which a trapped access may have to wait. */
#define SLICE_DWORDS	      16384
#define CONTEXT_SWITCH_DWORDS 512

/* Memory changes unannounced, so an engine that waits on it polls, less and less often. */
#define FIRST_POLL_NS 50000
#define LAST_POLL_NS  1000000

/* The ring or a batch, as a source of dwords. */
struct cursor {
	enum space space;
	u64 base;
	u64 offset;
	u64 size;      /* at which the offset wraps */
	u64 available; /* bytes */
};

static bool open_window(struct engine *engine, enum space space, u64 address)
{
	engine->mmu.window = (struct fetch_window){
		.page = address >> PAGE_SHIFT,
		.space = space,
		.dwords = mmu_page(engine, space, address, ACCESS_FETCH),
	};
	if (!engine->mmu.window.dwords)
		engine_hang(engine, "the next command cannot be fetched");
	return engine->mmu.window.dwords;
}

static inline bool fetch(struct engine *engine, const struct cursor *cursor, u32 index, u32 *dword)
{
	const struct fetch_window *window = &engine->mmu.window;
	u64 offset = cursor->offset + 4 * index;
	u64 address = cursor->base + (offset < cursor->size ? offset : offset - cursor->size);

	if ((!window->dwords || window->page != address >> PAGE_SHIFT ||
	     window->space != cursor->space) &&
	    !open_window(engine, cursor->space, address))
		return false;
	*dword = window->dwords[PAGE_OFFSET(address) / 4];
	return true;
}

static struct cursor ring_cursor(const struct engine *engine)
{
	u32 control = ENGINE_REG(engine, RING_CTL);
	u32 size = (control & RING_NR_PAGES) + PAGE_BYTES;
	u32 head = (ENGINE_REG(engine, RING_HEAD) & HEAD_ADDR) % size;
	u32 tail = (ENGINE_REG(engine, RING_TAIL) & TAIL_ADDR) % size;

	return (struct cursor){
		.space = SPACE_GGTT,
		.base = ENGINE_REG(engine, RING_START) & GENMASK(31, PAGE_SHIFT),
		.offset = head,
		.size = size,
		.available = control & RING_VALID ? (tail + size - head) % size : 0,
	};
}

static struct cursor batch_cursor(const struct batch *batch)
{
	return (struct cursor){
		.space = batch->space,
		.offset = batch->address,
		.size = UINT64_MAX,
		.available = UINT64_MAX,
	};
}

static void advance_ring(struct engine *engine, const struct cursor *ring, u32 dwords)
{
	u32 wraps = ENGINE_REG(engine, RING_HEAD) & -HEAD_WRAP_ONE;
	u32 head = ring->offset + 4 * dwords;

	ENGINE_REG(engine, RING_HEAD) =
		head < ring->size ? wraps + head : wraps + HEAD_WRAP_ONE + head - ring->size;
	engine->gpu->counters.ring_dwords += dwords;
}

/* Runs the next command of @batch, or of the ring. Returns its length, or 0 if the engine stops. */
static u32 run_command(struct engine *engine, struct batch *batch, const struct cursor *cursor)
{
	const struct command_type *type;
	struct command command;

	if (!fetch(engine, cursor, 0, &command.dw[0]))
		return 0;
	engine->header = command.dw[0];
	type = command_decode(engine, &command);
	if (!type || 4 * command.length > cursor->available)
		return 0;

	if (type->run || type->ready)
		for (u32 i = 1; i < command.length; i++)
			if (!fetch(engine, cursor, i, &command.dw[i]))
				return 0;

	command.privileged = !batch || batch->privileged;
	engine->clock_ps += COMMAND_PS;
	if (type->ready && !type->ready(engine, &command)) {
		if (execlists_arbitrate(engine))
			return CONTEXT_SWITCH_DWORDS;
		engine->wait = WAIT_SEMAPHORE;
		return 0;
	}

	if (batch)
		batch->address += 4 * command.length;
	else
		advance_ring(engine, cursor, command.length);
	if (type->run)
		type->run(engine, &command);
	return command.length;
}

/* Does the next piece of work. Returns roughly how many dwords' worth, or 0 if there is none. */
static u32 step(struct engine *engine)
{
	struct batch *batch = engine->depth ? &engine->batches[engine->depth - 1] : NULL;
	struct cursor cursor;

	if (engine->blit.rows_left)
		return blitter_step(engine);

	if (batch && batch->end && batch->address >= batch->end) {
		engine->depth--;
		return 1;
	}

	cursor = batch ? batch_cursor(batch) : ring_cursor(engine);
	if (!batch && execlists_enabled(engine) &&
	    (!cursor.available || !engine->execlists.active[0]))
		return execlists_advance(engine) ? CONTEXT_SWITCH_DWORDS : 0;
	return cursor.available ? run_command(engine, batch, &cursor) : 0;
}

/* Returns true if the slice ended with work in hand. */
static bool run_slice(struct engine *engine)
{
	struct gpu *gpu = engine->gpu;
	u32 done = 0, work = 1;

	/* Inside a batch only modelled time passes, unless the batch waits for the world. */
	if (!engine->depth || engine->wait)
		engine->clock_ps = gpu->clock_ps;
	engine->wait = WAIT_NONE;
	engine->mmu.window.dwords = NULL;

	gpu->running = engine;
	while (work && done < SLICE_DWORDS && !engine->wait) {
		work = step(engine);
		done += work;
	}
	gpu->running = NULL;
	gpu->clock_ps = MAX(gpu->clock_ps, engine->clock_ps);
	return work;
}

u64 streamer_run(struct engine *engine)
{
	u64 now = engine->gpu->now_ns;
	bool was_waiting = engine->wait, more;

	if (engine->hung || ENGINE_REG(engine, RING_MI_MODE) & STOP_RING ||
	    !engine_has_work(engine))
		return NEVER;
	if (engine->wait == WAIT_LOOP && now < engine->wake_ns)
		return engine->wake_ns;

	more = run_slice(engine);
	if (!engine->wait)
		return more ? now : NEVER;

	engine->backoff_ns =
		was_waiting ? MIN(2 * engine->backoff_ns, LAST_POLL_NS) : FIRST_POLL_NS;
	engine->wake_ns = now + engine->backoff_ns;
	return engine->wake_ns;
}
