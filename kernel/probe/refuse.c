// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Refusing what one thread of the driver asks of the kernel: a lock, as a signal or a rival would
 * make it do; memory; or a DMA mapping, as a full bounce buffer or IOMMU would.
 */
#include <linux/module.h>
#include <linux/scatterlist.h>
#include <linux/sched.h>
#include <linux/ww_mutex.h>

#include "probe.h"

enum mode {
	INTERRUPT,
	BACK_OFF,
	STARVE,
	SEGMENTS,
	LIMIT,
	OFF,
};

static const char *const mode_names[] = { "interrupt", "backoff", "starve",
					  "segments",  "limit",	  "off" };

/* Only that thread changes the rest. */
static struct task_struct *victim;
static enum mode mode;
static unsigned long number; /* the chances to go, or the longest segment */
static unsigned int refusals;

static bool applies(enum mode wanted)
{
	return READ_ONCE(victim) == current && in_task() && mode == wanted;
}

/*
 * A loop would give the same chance over and over. Twice is enough to have something to undo. The
 * depth of the stack tells the ways to one site apart.
 */
#define MAX_VISITS 2
static unsigned long visits[1024];
static unsigned int visit_count;

static bool is_new(const struct probe_call *call)
{
	unsigned long way = call->site ^ (unsigned long)call << 32;
	unsigned int earlier = 0;

	for (unsigned int i = 0; i < visit_count; i++)
		earlier += visits[i] == way;
	if (earlier >= MAX_VISITS || visit_count == ARRAY_SIZE(visits))
		return false;
	visits[visit_count++] = way;
	return true;
}

static bool is_due(const struct probe_call *call)
{
	if (!number || !is_new(call) || --number)
		return false;
	refusals++;
	return true;
}

static long lock_interruptibly(const struct probe_call *call)
{
	return applies(INTERRUPT) && is_due(call) ? -EINTR : probe_call_through(call);
}

static bool is_held_by(const struct ww_mutex *lock, const struct ww_acquire_ctx *context)
{
	return context && READ_ONCE(lock->ctx) == context;
}

/* A context that holds no lock is never told to back off. */
static long lock_object(const struct probe_call *call)
{
	struct ww_mutex *lock = (void *)call->args[0];
	struct ww_acquire_ctx *context = (void *)call->args[1];

	if (!applies(BACK_OFF) || !context || !context->acquired || is_held_by(lock, context) ||
	    !is_due(call))
		return probe_call_through(call);
#ifdef DEBUG_WW_MUTEXES
	context->contending_lock = lock;
#endif
	return -EDEADLK;
}

static long lock_object_interruptibly(const struct probe_call *call)
{
	struct ww_acquire_ctx *context = (void *)call->args[1];

	if (applies(INTERRUPT) && !is_held_by((void *)call->args[0], context) && is_due(call))
		return -EINTR;
	return lock_object(call);
}

static bool is_starved(const struct probe_call *call)
{
	if (!applies(STARVE))
		return false;
	if (!refusals)
		return is_due(call);
	refusals++;
	return true;
}

/* i915 never asks with __GFP_NOFAIL. */
static long allocate(const struct probe_call *call)
{
	return is_starved(call) ? (long)NULL : probe_call_through(call);
}

static long allocate_table(const struct probe_call *call)
{
	return is_starved(call) ? -ENOMEM : probe_call_through(call);
}

/* dma_map_sg_attrs(device, list, count, direction, attributes) */
static long map_segments(const struct probe_call *call)
{
	struct scatterlist *segment;
	int i;

	if (!applies(SEGMENTS) && !applies(LIMIT))
		return probe_call_through(call);
	for_each_sg((struct scatterlist *)call->args[1], segment, (int)call->args[2], i)
	{
		if (segment->length > number) {
			refusals++;
			return 0;
		}
	}
	return probe_call_through(call);
}

static long tell_limit(const struct probe_call *call)
{
	return applies(LIMIT) ? number : probe_call_through(call);
}

/* Each kernel has only some of these. */
static struct probe_detour detours[] = {
	{ "mutex_lock_interruptible", lock_interruptibly },
	{ "mutex_lock_interruptible_nested", lock_interruptibly },
	{ "ww_mutex_lock", lock_object },
	{ "ww_mutex_lock_interruptible", lock_object_interruptibly },
	{ "__kmalloc", allocate },
	{ "__kmalloc_noprof", allocate },
	{ "kmalloc_trace", allocate },
	{ "kmalloc_trace_noprof", allocate },
	{ "__kmalloc_cache_noprof", allocate },
	{ "kvmalloc_node", allocate },
	{ "kvmalloc_node_noprof", allocate },
	{ "__kvmalloc_node_noprof", allocate },
	{ "kmem_cache_alloc", allocate },
	{ "kmem_cache_alloc_noprof", allocate },
	{ "__alloc_pages", allocate },
	{ "__alloc_pages_noprof", allocate },
	{ "alloc_pages", allocate },
	{ "alloc_pages_noprof", allocate },
	{ "vmap", allocate },
	{ "sg_alloc_table", allocate_table },
	{ "dma_map_sg_attrs", map_segments },
	{ "dma_max_mapping_size", tell_limit },
};

static int refuse_open(struct inode *inode, struct file *file)
{
	if (IS_ENABLED(CONFIG_PREEMPT_RT))
		return -EOPNOTSUPP;
	return probe_open(inode, file) ?: probe_detours_begin(detours, ARRAY_SIZE(detours));
}

static int refuse_release(struct inode *inode, struct file *file)
{
	WRITE_ONCE(victim, NULL);
	probe_detours_end();
	return 0;
}

static ssize_t refuse_write(struct file *file, const char __user *user, size_t count,
			    loff_t *offset)
{
	char line[40], word[16];
	unsigned long value = 0;
	int fields, wanted, err = probe_read_line(line, sizeof(line), user, count);

	if (err)
		return err;
	fields = sscanf(line, "%15s %lu", word, &value);
	wanted = fields > 0 ? match_string(mode_names, ARRAY_SIZE(mode_names), word) : -EINVAL;
	if (wanted < 0 || fields != (wanted == OFF ? 1 : 2) ||
	    (wanted == LIMIT && value < PAGE_SIZE))
		return -EINVAL;

	mode = wanted;
	number = value;
	visit_count = 0;
	if (wanted != OFF)
		refusals = 0;
	WRITE_ONCE(victim, wanted == OFF ? NULL : current);
	return count;
}

static ssize_t refuse_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	char text[16];

	return simple_read_from_buffer(user, count, offset, text,
				       scnprintf(text, sizeof(text), "%u\n", refusals));
}

const struct file_operations probe_refuse_fops = {
	.owner = THIS_MODULE,
	.open = refuse_open,
	.read = refuse_read,
	.write = refuse_write,
	.llseek = default_llseek,
	.release = refuse_release,
};
