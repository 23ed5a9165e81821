// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Pausing the driver where it is about to take a lock, or has just dropped one. A preemption could
 * do the same, so whatever another thread then does must be safe.
 */
#include <asm/ibt.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/semaphore.h>
#include <linux/wait.h>

#include "probe.h"

#define MAX_SITES 1024
#define POLL_US	  300

/* Rivals may be waiting for the paused task in some way other than for a mutex. */
#define PAUSE_LIMIT (HZ / 4)

enum kind {
	TAKES_MUTEX,
	PAUSE_BEFORE,
	PAUSE_AFTER,
};

/* Each kernel has only some of these. None has more than four arguments. */
static struct point {
	const char *symbol;
	enum kind kind;
	struct kprobe kprobe;
} points[] = {
	{ "mutex_lock", TAKES_MUTEX },
	{ "mutex_lock_nested", TAKES_MUTEX },
	{ "mutex_lock_interruptible", TAKES_MUTEX },
	{ "mutex_lock_interruptible_nested", TAKES_MUTEX },
	{ "ww_mutex_lock", TAKES_MUTEX },
	{ "ww_mutex_lock_interruptible", TAKES_MUTEX },
	{ "_raw_spin_lock", PAUSE_BEFORE },
	{ "_raw_spin_lock_irq", PAUSE_BEFORE },
	{ "unmap_mapping_range", PAUSE_BEFORE },
	{ "mutex_unlock", PAUSE_AFTER },
	{ "ww_mutex_unlock", PAUSE_AFTER },
	{ "_raw_spin_unlock", PAUSE_AFTER },
	{ "_raw_spin_unlock_irq", PAUSE_AFTER },
};

static struct kprobe *planted[ARRAY_SIZE(points)];
static int planted_count;
static struct module *driver;
static struct semaphore one_user = __SEMAPHORE_INITIALIZER(one_user, 1);

static DEFINE_SPINLOCK(lock);
static DECLARE_WAIT_QUEUE_HEAD(disarmed);
static struct task_struct *armed_by; /* only compared; NULL once the pause has begun */
static pid_t crowd;		     /* a process of which every thread pauses, or 0 */
static unsigned long sites[MAX_SITES];
static unsigned int site_count, wanted_site;
static const struct point *paused_at;

static atomic_t rivals, mutex_waiters, in_detour;

static bool may_pause(void)
{
	const struct task_struct *owner = READ_ONCE(armed_by);

	if (!owner || !preemptible() || rcu_preempt_depth() || !task_is_running(current))
		return false;
	if (crowd)
		return current->tgid == crowd;

	/* The driver leaves freeing, retiring and some binding to workers. */
	return current == owner || current->flags & PF_WQ_WORKER;
}

/* Sites are numbered as they are first met. */
static bool is_wanted(unsigned long site)
{
	unsigned int number = 0;

	while (number < site_count && sites[number] != site)
		number++;
	if (number == site_count && site_count < MAX_SITES)
		sites[site_count++] = site;
	return number == wanted_site;
}

static void wait_for_rivals(void)
{
	unsigned long deadline = jiffies + PAUSE_LIMIT;

	/* At one look, a rival may just be passing through a mutex that is free. */
	for (int stuck = 0;
	     stuck < 2 && atomic_read(&rivals) > 0 && time_before(jiffies, deadline);) {
		usleep_range(POLL_US, 2 * POLL_US);
		stuck = atomic_read(&mutex_waiters) >= atomic_read(&rivals) ? stuck + 1 : 0;
	}
}

static void pause_if_wanted(const struct point *point, unsigned long site)
{
	bool wanted;

	if (!may_pause())
		return;
	spin_lock(&lock);
	wanted = armed_by && is_wanted(site);
	if (wanted)
		paused_at = point;
	if (wanted && !crowd)
		armed_by = NULL;
	spin_unlock(&lock);
	if (!wanted)
		return;

	wake_up_all(&disarmed);
	if (crowd)
		atomic_dec(&rivals);
	wait_for_rivals();
}

/* Runs in place of a hooked function, where sleeping is as safe as it was for the caller. */
static long detour(long a, long b, long c, long d, const struct point *point,
		   long (*function)(long, long, long, long))
{
	int takes_mutex = point->kind == TAKES_MUTEX;
	long result;

	if (point->kind != PAUSE_AFTER)
		pause_if_wanted(point, _RET_IP_);
	atomic_add(takes_mutex, &mutex_waiters);
	result = function(a, b, c, d);
	atomic_sub(takes_mutex, &mutex_waiters);
	if (point->kind == PAUSE_AFTER)
		pause_if_wanted(point, _RET_IP_);
	atomic_dec(&in_detour);
	return result;
}

/* The fifth and sixth arguments are free. With IBT, a function starts before its kprobe. */
static int divert(struct kprobe *kprobe, struct pt_regs *regs)
{
	if (!within_module(*(unsigned long *)regs->sp, driver))
		return 0;
	atomic_inc(&in_detour);
	regs->r8 = (unsigned long)container_of(kprobe, struct point, kprobe);
	regs->r9 = (unsigned long)kprobe->addr - ENDBR_INSN_SIZE;
	regs->ip = (unsigned long)detour;
	return 1;
}

/* A kprobe that has this is not optimised, which would ignore a new instruction pointer. */
static void do_nothing(struct kprobe *kprobe, struct pt_regs *regs, unsigned long flags)
{
}

static void disarm(void)
{
	spin_lock(&lock);
	armed_by = NULL;
	spin_unlock(&lock);
	wake_up_all(&disarmed);
}

static int pause_release(struct inode *inode, struct file *file)
{
	disarm();
	atomic_set(&rivals, 0);
	unregister_kprobes(planted, planted_count);
	while (atomic_read(&in_detour))
		msleep(1);
	module_put(driver);
	up(&one_user);
	return 0;
}

static int pause_open(struct inode *inode, struct file *file)
{
	struct pci_driver *bound = gpu.pdev->driver;
	int err = probe_open(inode, file) ?: down_interruptible(&one_user);

	if (err)
		return err;
	driver = bound ? bound->driver.owner : NULL;
	if (!IS_ENABLED(CONFIG_PREEMPT_COUNT) || IS_ENABLED(CONFIG_PREEMPT_RT) || !driver ||
	    !try_module_get(driver)) {
		up(&one_user);
		return -EOPNOTSUPP;
	}

	planted_count = site_count = 0;
	for (struct point *point = points; point < points + ARRAY_SIZE(points); point++) {
		point->kprobe = (struct kprobe){ .symbol_name = point->symbol,
						 .pre_handler = divert,
						 .post_handler = do_nothing };
		if (!register_kprobe(&point->kprobe))
			planted[planted_count++] = &point->kprobe;
	}
	if (planted_count)
		return 0;
	pause_release(inode, file);
	return -EOPNOTSUPP;
}

static void arm(unsigned int site, int rival_count, bool whole_process)
{
	spin_lock(&lock);
	if (!site)
		site_count = 0;
	wanted_site = site;
	paused_at = NULL;
	atomic_set(&rivals, rival_count);
	crowd = whole_process ? current->tgid : 0;
	armed_by = current;
	spin_unlock(&lock);
}

static ssize_t pause_write(struct file *file, const char __user *user, size_t count, loff_t *offset)
{
	unsigned int site, rival_count;
	char line[32];
	int err = probe_read_line(line, sizeof(line), user, count);

	if (err)
		return err;
	if (sscanf(line, "arm %u %u", &site, &rival_count) == 2 && site < MAX_SITES)
		arm(site, rival_count, false);
	else if (sscanf(line, "crowd %u %u", &site, &rival_count) == 2 && site < MAX_SITES)
		arm(site, rival_count, true);
	else if (sysfs_streq(line, "done"))
		atomic_dec(&rivals);
	else if (sysfs_streq(line, "disarm"))
		disarm();
	else
		return -EINVAL;
	return count;
}

static ssize_t pause_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	int length, err = wait_event_interruptible(disarmed, !READ_ONCE(armed_by));
	char line[160];

	if (err)
		return err;
	spin_lock(&lock);
	length = scnprintf(line, sizeof(line), "%u", site_count);
	if (paused_at)
		length += scnprintf(line + length, sizeof(line) - length, " %s %s() in %pS",
				    paused_at->kind == PAUSE_AFTER ? "after" : "before",
				    paused_at->symbol, (void *)sites[wanted_site]);
	spin_unlock(&lock);
	return simple_read_from_buffer(user, count, offset, line, length);
}

const struct file_operations probe_pause_fops = {
	.owner = THIS_MODULE,
	.open = pause_open,
	.read = pause_read,
	.write = pause_write,
	.llseek = default_llseek,
	.release = pause_release,
};
