// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A ledger of the driver's flushes. Whenever it flushes cache lines of the watched object, they are
 * copied here. A line that no longer equals its copy has been written since it was last flushed.
 */
#include <asm/cacheflush.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/scatterlist.h>
#include <linux/sched/signal.h>
#include <linux/semaphore.h>
#include <linux/uaccess.h>
#include <linux/version.h>

#include "probe.h"

#define LEDGER_PAGES   64
#define LINE_BYTES     64
#define LINES_PER_PAGE (PAGE_SIZE / LINE_BYTES)

/* How each page of a test's object ends. */
struct mark {
	u64 object;
	u32 page;
	u32 magic;
};

/* A kprobe's handler can take no lock, so nothing here is ever freed. */
static struct entry {
	struct page *page;
	unsigned long flushed_lines;
	u8 copy[PAGE_SIZE];
} entries[LEDGER_PAGES];

static u64 watched_object;
static struct pid *watcher;
static struct semaphore one_user = __SEMAPHORE_INITIALIZER(one_user, 1);

static bool is_watched(const u8 *page_start, struct mark *mark)
{
	return !copy_from_kernel_nofault(mark, page_start + PAGE_SIZE - sizeof(*mark),
					 sizeof(*mark)) &&
	       mark->object == READ_ONCE(watched_object) && mark->page < LEDGER_PAGES;
}

static void note_flush(const void *address, size_t bytes)
{
	const u8 *start = PTR_ALIGN_DOWN(address, PAGE_SIZE);
	unsigned int first = offset_in_page(address) / LINE_BYTES;
	unsigned int count = DIV_ROUND_UP(offset_in_page(address) + bytes, LINE_BYTES) - first;
	struct entry *entry;
	struct page *page;
	struct mark mark;

	if (!is_watched(start, &mark))
		return;

	entry = &entries[mark.page];
	page = is_vmalloc_addr(start) ? vmalloc_to_page(start) : virt_to_page(start);
	if (xchg(&entry->page, page) != page)
		entry->flushed_lines = 0;

	/* The cache may be stale, and the copy must be what the driver's own flush will leave. */
	clflush_cache_range((void *)address, bytes);
	memcpy(entry->copy + first * LINE_BYTES, start + first * LINE_BYTES, count * LINE_BYTES);
	for (unsigned int line = first; line < first + count; line++)
		set_bit(line, &entry->flushed_lines);
}

/* drm_clflush_virt_range(address, bytes), in the x86-64 calling convention. */
static int before_range(struct kprobe *kprobe, struct pt_regs *regs)
{
	unsigned long end = regs->di + regs->si;

	for (unsigned long at = regs->di, step; READ_ONCE(watched_object) && at < end; at += step) {
		step = min(end - at, PAGE_SIZE - offset_in_page(at));
		note_flush((void *)at, step);
	}
	return 0;
}

/* drm_clflush_pages(pages, count) */
static int before_pages(struct kprobe *kprobe, struct pt_regs *regs)
{
	struct page **pages = (struct page **)regs->di;

	for (unsigned long i = 0; READ_ONCE(watched_object) && i < regs->si; i++)
		if (pages[i])
			note_flush(page_address(pages[i]), PAGE_SIZE);
	return 0;
}

/* drm_clflush_sg(table) */
static int before_table(struct kprobe *kprobe, struct pt_regs *regs)
{
	struct sg_table *table = (struct sg_table *)regs->di;
	struct sg_page_iter iter;

	if (!READ_ONCE(watched_object))
		return 0;
	for_each_sgtable_page(table, &iter, 0) if (sg_page(iter.sg))
		note_flush(page_address(sg_page_iter_page(&iter)), PAGE_SIZE);
	return 0;
}

static struct probe_hook line_flushes[] = {
	{ "drm:drm_clflush_virt_range", before_range },
	{ "drm:drm_clflush_pages", before_pages },
	{ "drm:drm_clflush_sg", before_table },
};

/* A flush of no lines in particular is counted, if the watcher's own call makes it. */
struct counter {
	const char *name;
	struct probe_hook hook;
	atomic_t count;
};

static int count_flush(struct kprobe *kprobe, struct pt_regs *regs)
{
	if (READ_ONCE(watcher) == task_tgid(current))
		atomic_inc(&container_of(kprobe, struct counter, hook.kprobe)->count);
	return 0;
}

/* The driver may leave this to a worker. The probe's own stops, to read registers, do not count. */
static int count_stop(struct kprobe *kprobe, struct pt_regs *regs)
{
	if (!within_module(*(unsigned long *)regs->sp, THIS_MODULE))
		atomic_inc(&container_of(kprobe, struct counter, hook.kprobe)->count);
	return 0;
}

static struct counter counters[] = {
	{ "aperture", { "i915:intel_gt_flush_ggtt_writes", count_flush } },
	{ "chipset", { "i915:intel_gt_chipset_flush", count_flush } },
	{ "all_caches", { "wbinvd_on_all_cpus", count_flush } },
	{ "stops", { "stop_machine", count_stop } },
};

/* How often the watched object's pages are marked dirty, by whom ever, and how often unlocked. */
static atomic_t dirtied, dirtied_unlocked;

/* folio_mark_dirty(folio), or its forerunner. A folio starts with its first page. */
static int before_dirtying(struct kprobe *kprobe, struct pt_regs *regs)
{
	struct page *page = (struct page *)regs->di;
	struct mark mark;

	if (!READ_ONCE(watched_object) || !is_watched(page_address(page), &mark))
		return 0;
	atomic_inc(&dirtied);
	atomic_add(!PageLocked(page), &dirtied_unlocked);
	return 0;
}

static struct probe_hook dirtying = { LINUX_VERSION_CODE < KERNEL_VERSION(5, 16, 0) ?
					      "set_page_dirty" :
					      "folio_mark_dirty",
				      before_dirtying };

static int ledger_open(struct inode *inode, struct file *file)
{
	int err = probe_open(inode, file);

	for (size_t i = 0; !err && i < ARRAY_SIZE(line_flushes); i++)
		err = probe_hook_plant(&line_flushes[i]);
	err = err ?: down_interruptible(&one_user);
	if (err)
		return err;

	/* A kernel may lack one of these functions. Its count is then left out. */
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		probe_hook_plant(&counters[i].hook);
	probe_hook_plant(&dirtying);
	WRITE_ONCE(watcher, get_pid(task_tgid(current)));
	return 0;
}

static int ledger_release(struct inode *inode, struct file *file)
{
	WRITE_ONCE(watched_object, 0);
	put_pid(xchg(&watcher, NULL));
	up(&one_user);
	return 0;
}

static ssize_t ledger_write(struct file *file, const char __user *user, size_t count,
			    loff_t *offset)
{
	char line[24];
	u64 object;
	int err = probe_read_line(line, sizeof(line), user, count) ?: kstrtou64(line, 16, &object);

	if (err)
		return err;
	for (size_t i = 0; i < LEDGER_PAGES; i++)
		WRITE_ONCE(entries[i].page, NULL);
	smp_store_release(&watched_object, object);
	return count;
}

static u64 unflushed_lines(const struct entry *entry)
{
	struct page *page = READ_ONCE(entry->page);
	u64 lines = page ? ~entry->flushed_lines : U64_MAX;
	u8 now[LINE_BYTES];

	for (unsigned int line = 0; page && line < LINES_PER_PAGE; line++)
		if (probe_read_page(page, line * LINE_BYTES, now, LINE_BYTES) ||
		    memcmp(now, entry->copy + line * LINE_BYTES, LINE_BYTES))
			lines |= BIT_ULL(line);
	return lines;
}

static ssize_t ledger_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	ssize_t bytes = probe_clamp(*offset, count, LEDGER_PAGES * sizeof(u64), sizeof(u64));

	for (ssize_t done = 0; done < bytes; done += sizeof(u64), *offset += sizeof(u64))
		if (put_user(unflushed_lines(&entries[*offset / sizeof(u64)]),
			     (u64 __user *)(user + done)))
			return -EFAULT;
	return bytes;
}

const struct file_operations probe_ledger_fops = {
	.owner = THIS_MODULE,
	.open = ledger_open,
	.read = ledger_read,
	.write = ledger_write,
	.llseek = default_llseek,
	.release = ledger_release,
};

static int flushes_show(struct seq_file *m, void *unused)
{
	for (const struct counter *each = counters; each < counters + ARRAY_SIZE(counters); each++)
		if (each->hook.is_planted)
			seq_printf(m, "%s=%u\n", each->name, atomic_read(&each->count));
	if (dirtying.is_planted)
		seq_printf(m, "dirtied=%u\nunlocked=%u\n", atomic_read(&dirtied),
			   atomic_read(&dirtied_unlocked));
	return 0;
}

static int flushes_open(struct inode *inode, struct file *file)
{
	return probe_open(inode, file) ?: single_open(file, flushes_show, NULL);
}

const struct file_operations probe_flushes_fops = PROBE_TEXT_FOPS(flushes_open, NULL);
