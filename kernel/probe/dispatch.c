// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Privileged dispatch. A kprobe on i915's emitters of MI_BATCH_BUFFER_START changes the arguments
 * for one batch of one process. i915 still orders it, powers the GPU and recovers from its hangs.
 */
#include <linux/kprobes.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/list.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "probe.h"

#define I915_DISPATCH_SECURE BIT(0)

/*
 * The batch is named by address because the driver starts batches of its own in the caller's
 * context, and those are bound in the PPGTT alone.
 */
struct grant {
	struct list_head link;
	struct pid *process;
	u64 address;
	u64 global_address;
};

static LIST_HEAD(grants);
static DEFINE_SPINLOCK(grants_lock);

#define MAX_EMITTERS 2

static struct kprobe emitters[MAX_EMITTERS];
static DEFINE_MUTEX(emitters_lock);

/* emit_bb_start(request, address, length, flags), in the x86-64 calling convention. */
static int before_emit(struct kprobe *kprobe, struct pt_regs *regs)
{
	unsigned long *address = &regs->si, *flags = &regs->cx, irq_flags;
	struct grant *grant;

	if (*flags & I915_DISPATCH_SECURE)
		return 0;

	spin_lock_irqsave(&grants_lock, irq_flags);
	list_for_each_entry(grant, &grants, link) {
		if (grant->process == task_tgid(current) && grant->address == *address) {
			*address = grant->global_address;
			*flags |= I915_DISPATCH_SECURE;
			break;
		}
	}
	spin_unlock_irqrestore(&grants_lock, irq_flags);
	return 0;
}

static const char *emitter_name(int index)
{
	if (gpu.gen == 8)
		return index ? "i915:gen8_emit_bb_start_noarb" : "i915:gen8_emit_bb_start";
	if (index == 0)
		return "i915:gen6_emit_bb_start";
	return gpu.is_haswell ? "i915:hsw_emit_bb_start" : NULL;
}

static void remove_kprobe(struct kprobe *kprobe)
{
	if (kprobe->pre_handler)
		unregister_kprobe(kprobe);
	memset(kprobe, 0, sizeof(*kprobe));
}

/* Kprobes are slow to remove, so they stay. Reloading i915 kills them. */
static int plant_kprobes(void)
{
	int err = 0;

	mutex_lock(&emitters_lock);
	for (int i = 0; !err && i < MAX_EMITTERS && emitter_name(i); i++) {
		struct kprobe *kprobe = &emitters[i];

		if (kprobe->pre_handler && !kprobe_gone(kprobe))
			continue;
		remove_kprobe(kprobe);
		kprobe->symbol_name = emitter_name(i);
		kprobe->pre_handler = before_emit;
		err = register_kprobe(kprobe);
		if (err)
			kprobe->pre_handler = NULL;
	}
	mutex_unlock(&emitters_lock);
	return err;
}

void probe_dispatch_exit(void)
{
	for (int i = 0; i < MAX_EMITTERS; i++)
		remove_kprobe(&emitters[i]);
}

static int privileged_open(struct inode *inode, struct file *file)
{
	int err = probe_open(inode, file) ?: plant_kprobes();
	struct grant *grant;

	if (err)
		return err;
	grant = kzalloc(sizeof(*grant), GFP_KERNEL);
	if (!grant)
		return -ENOMEM;
	grant->process = get_pid(task_tgid(current));
	grant->address = U64_MAX;
	file->private_data = grant;

	spin_lock_irq(&grants_lock);
	list_add(&grant->link, &grants);
	spin_unlock_irq(&grants_lock);
	return 0;
}

static ssize_t privileged_write(struct file *file, const char __user *user, size_t count,
				loff_t *offset)
{
	u64 ggtt_size =
		(u64)gpu.ggtt_bytes / (gpu.gen == 8 ? sizeof(u64) : sizeof(u32)) * PAGE_SIZE;
	struct grant *grant = file->private_data;
	u64 address, global_address;
	char line[48];
	int err = probe_read_line(line, sizeof(line), user, count);

	if (err)
		return err;
	if (grant->process != task_tgid(current))
		return -EPERM;
	if (sscanf(line, "%llx %llx", &address, &global_address) != 2 ||
	    !IS_ALIGNED(address | global_address, sizeof(u64)) || global_address >= ggtt_size)
		return -EINVAL;

	spin_lock_irq(&grants_lock);
	grant->address = address;
	grant->global_address = global_address;
	spin_unlock_irq(&grants_lock);
	return count;
}

static int privileged_release(struct inode *inode, struct file *file)
{
	struct grant *grant = file->private_data;

	spin_lock_irq(&grants_lock);
	list_del(&grant->link);
	spin_unlock_irq(&grants_lock);
	put_pid(grant->process);
	kfree(grant);
	return 0;
}

const struct file_operations probe_privileged_fops = {
	.owner = THIS_MODULE,
	.open = privileged_open,
	.write = privileged_write,
	.release = privileged_release,
};
