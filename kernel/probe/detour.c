// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Taking the place of kernel functions in i915's calls of them. A kprobe's handler cannot sleep, so
 * it only sends the caller on to an ordinary function of ours.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/semaphore.h>

#include "probe.h"

#ifdef CONFIG_X86_KERNEL_IBT
#include <asm/ibt.h>
#define BYTES_BEFORE_KPROBE ENDBR_INSN_SIZE
#else
#define BYTES_BEFORE_KPROBE 0
#endif

#define MAX_DETOURS 32

static struct semaphore one_user = __SEMAPHORE_INITIALIZER(one_user, 1);
static struct kprobe *planted[MAX_DETOURS];
static int planted_count;
static struct module *driver;
static atomic_t in_detour;

long probe_call_through(const struct probe_call *call)
{
	long (*function)(long, long, long, long, long) =
		(void *)call->detour->kprobe.addr - BYTES_BEFORE_KPROBE;

	return function(call->args[0], call->args[1], call->args[2], call->args[3], call->args[4]);
}

static long take_detour(long a, long b, long c, long d, long e, const struct probe_detour *detour)
{
	long result = detour->instead(&(struct probe_call){ detour, _RET_IP_, { a, b, c, d, e } });

	atomic_dec(&in_detour);
	return result;
}

/* The register of a sixth argument is free. */
static int divert(struct kprobe *kprobe, struct pt_regs *regs)
{
	if (!within_module(*(unsigned long *)regs->sp, driver))
		return 0;
	atomic_inc(&in_detour);
	regs->r9 = (unsigned long)container_of(kprobe, struct probe_detour, kprobe);
	regs->ip = (unsigned long)take_detour;
	return 1;
}

/* A kprobe that has this is not optimised, which would ignore a new instruction pointer. */
static void do_nothing(struct kprobe *kprobe, struct pt_regs *regs, unsigned long flags)
{
}

void probe_detours_end(void)
{
	unregister_kprobes(planted, planted_count);
	while (atomic_read(&in_detour))
		msleep(1);
	module_put(driver);
	up(&one_user);
}

int probe_detours_begin(struct probe_detour *detours, size_t count)
{
	struct pci_driver *bound = gpu.pdev->driver;
	int err = WARN_ON(count > MAX_DETOURS) ? -E2BIG : down_interruptible(&one_user);

	if (err)
		return err;
	driver = bound ? bound->driver.owner : NULL;
	if (!driver || !try_module_get(driver)) {
		up(&one_user);
		return -EOPNOTSUPP;
	}

	planted_count = 0;
	for (struct probe_detour *each = detours; each < detours + count; each++) {
		each->kprobe = (struct kprobe){ .symbol_name = each->symbol,
						.pre_handler = divert,
						.post_handler = do_nothing };
		if (!register_kprobe(&each->kprobe))
			planted[planted_count++] = &each->kprobe;
	}
	if (planted_count)
		return 0;
	probe_detours_end();
	return -EOPNOTSUPP;
}
