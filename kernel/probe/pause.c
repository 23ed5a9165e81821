// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Pausing the driver where it is about to take a lock, or has just dropped one. A preemption could
 * do the same, so whatever another thread then does must be safe.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/sched/signal.h>
#include <linux/wait.h>

#include "probe.h"

#ifndef task_is_running /* before Linux 5.14 */
#define task_is_running(task) (READ_ONCE((task)->state) == TASK_RUNNING)
#endif

#define MAX_SITES 1024
#define POLL_US	  300
#define WORKER_MS 100 /* for a worker to run, and a grace period to pass after it */

/* Rivals may be waiting for the paused task in some way other than for a mutex. */
#define PAUSE_LIMIT (HZ / 4)

/* One that runs may be polling for it, or else just be slow. */
#define BUSY_LIMIT (IS_ENABLED(CONFIG_KASAN) ? 2 * HZ : PAUSE_LIMIT)

static DEFINE_SPINLOCK(lock);
static DECLARE_WAIT_QUEUE_HEAD(disarmed);
static struct task_struct *armed_by; /* only compared; NULL once the pause has begun */
static struct task_struct *racer;    /* the same, until it disarms */
static pid_t process;		     /* theirs, and the rivals' */
static bool crowd;		     /* every thread of it pauses */
static unsigned long sites[MAX_SITES];
static unsigned int site_count, wanted_site;
static const char *paused_at, *paused_when; /* a function, and "before" or "after" it */

static atomic_t rivals, mutex_waiters;

static bool can_sleep(void)
{
	return preemptible() && !rcu_preempt_depth() && task_is_running(current);
}

static bool may_pause(void)
{
	const struct task_struct *owner = READ_ONCE(armed_by);

	if (!owner || !can_sleep())
		return false;
	if (crowd)
		return current->tgid == process;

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

static bool a_rival_runs(void)
{
	struct task_struct *leader, *thread;
	bool runs = false;

	rcu_read_lock();
	leader = pid_task(find_pid_ns(READ_ONCE(process), &init_pid_ns), PIDTYPE_PID);
	if (leader) {
		for_each_thread(leader, thread)
			runs |= thread != current && task_is_running(thread);
	}
	rcu_read_unlock();
	return runs;
}

static void wait_for_rivals(void)
{
	unsigned long start = jiffies;

	while (atomic_read(&rivals) > 0) {
		usleep_range(POLL_US, 2 * POLL_US);

		/* The count of waiters takes in workers, and whoever passes through a free mutex.
		 */
		if (a_rival_runs() ? time_after(jiffies, start + BUSY_LIMIT) :
				     time_after(jiffies, start + PAUSE_LIMIT) ||
					     atomic_read(&mutex_waiters) >= atomic_read(&rivals))
			break;
	}
}

static void pause_if_wanted(const struct probe_call *call, const char *when)
{
	bool wanted;

	if (!may_pause())
		return;
	spin_lock(&lock);
	wanted = armed_by && is_wanted(call->site);
	if (wanted) {
		paused_at = call->detour->symbol;
		paused_when = when;
	}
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

static long pause_before(const struct probe_call *call)
{
	pause_if_wanted(call, "before");
	return probe_call_through(call);
}

static long pause_before_mutex(const struct probe_call *call)
{
	long result;

	pause_if_wanted(call, "before");
	atomic_inc(&mutex_waiters);
	result = probe_call_through(call);
	atomic_dec(&mutex_waiters);
	return result;
}

static long pause_after(const struct probe_call *call)
{
	long result = probe_call_through(call);

	pause_if_wanted(call, "after");
	return result;
}

/* After the pause, the call may be the last to hold something, and hand it to a worker to free. */
static __maybe_unused long wait_for_worker(const struct probe_call *call)
{
	long result = probe_call_through(call);

	if (current == READ_ONCE(racer) && !READ_ONCE(armed_by) && can_sleep())
		msleep(WORKER_MS);
	return result;
}

/* Each kernel has only some of these. */
static struct probe_detour detours[] = {
	{ "mutex_lock", pause_before_mutex },
	{ "mutex_lock_nested", pause_before_mutex },
	{ "mutex_lock_interruptible", pause_before_mutex },
	{ "mutex_lock_interruptible_nested", pause_before_mutex },
	{ "ww_mutex_lock", pause_before_mutex },
	{ "ww_mutex_lock_interruptible", pause_before_mutex },
	{ "down_write_killable", pause_before },
	{ "_raw_spin_lock", pause_before },
	{ "_raw_spin_lock_irq", pause_before },
	{ "unmap_mapping_range", pause_before },
	{ "drm_gem_handle_create", pause_after },
	{ "mutex_unlock", pause_after },
	{ "ww_mutex_unlock", pause_after },
	{ "_raw_spin_unlock", pause_after },
	{ "_raw_spin_unlock_irq", pause_after },
#ifdef CONFIG_KASAN
	/* These are many, and what goes wrong at them is seldom more than a use after free. */
	{ "_raw_spin_lock_irqsave", pause_before },
	{ "_raw_spin_lock_irqsave_nested", pause_before },
	{ "_raw_spin_unlock_irqrestore", pause_after },
	{ "queue_work_on", wait_for_worker },
#endif
};

static void disarm(void)
{
	spin_lock(&lock);
	armed_by = racer = NULL;
	spin_unlock(&lock);
	wake_up_all(&disarmed);
}

static int pause_release(struct inode *inode, struct file *file)
{
	disarm();
	atomic_set(&rivals, 0);
	site_count = 0;
	probe_detours_end();
	return 0;
}

static int pause_open(struct inode *inode, struct file *file)
{
	if (!IS_ENABLED(CONFIG_PREEMPT_COUNT) || IS_ENABLED(CONFIG_PREEMPT_RT))
		return -EOPNOTSUPP;
	return probe_open(inode, file) ?: probe_detours_begin(detours, ARRAY_SIZE(detours));
}

static void arm(unsigned int site, int rival_count, bool whole_process)
{
	spin_lock(&lock);
	if (!site)
		site_count = 0;
	wanted_site = site;
	paused_at = NULL;
	atomic_set(&rivals, rival_count);
	process = current->tgid;
	crowd = whole_process;
	armed_by = racer = current;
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
				    paused_when, paused_at, (void *)sites[wanted_site]);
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
