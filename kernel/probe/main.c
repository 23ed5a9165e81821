// SPDX-License-Identifier: MIT OR GPL-2.0
/* Lets root see i915's translation tables and flushes, run privileged batches and override ECOCHK.
 */
#include <linux/capability.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "probe.h"

static const struct {
	const char *name;
	umode_t mode;
	const struct file_operations *fops;
} files[] = {
	{ "info", 0400, &probe_info_fops },
	{ "ggtt", 0400, &probe_ggtt_fops },
	{ "pd", 0400, &probe_pd_fops },
	{ "ppgtt", 0400, &probe_ppgtt_fops },
	{ "ggtt-summary", 0400, &probe_ggtt_summary_fops },
	{ "ppgtt-summary", 0400, &probe_ppgtt_summary_fops },
	{ "walk", 0600, &probe_walk_fops },
	{ "memory", 0400, &probe_memory_fops },
	{ "aperture", 0400, &probe_aperture_fops },
	{ "memory-type", 0400, &probe_memory_type_fops },
	{ "mmio", 0400, &probe_mmio_fops },
	{ "registers", 0400, &probe_registers_fops },
	{ "ecochk", 0200, &probe_ecochk_fops },
	{ "privileged", 0600, &probe_privileged_fops },
	{ "asleep", 0400, &probe_asleep_fops },
	{ "ledger", 0600, &probe_ledger_fops },
	{ "flushes", 0400, &probe_flushes_fops },
	{ "pause", 0600, &probe_pause_fops },
	{ "refuse", 0600, &probe_refuse_fops },
};

static struct dentry *directory;

int probe_open(struct inode *inode, struct file *file)
{
	return capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}

int probe_read_line(char *line, size_t size, const char __user *user, size_t count)
{
	if (count >= size)
		return -EINVAL;
	if (copy_from_user(line, user, count))
		return -EFAULT;
	line[count] = '\0';
	return 0;
}

ssize_t probe_clamp(loff_t offset, size_t count, u64 size, size_t unit)
{
	if (offset < 0 || !IS_ALIGNED(offset, unit) || !IS_ALIGNED(count, unit))
		return -EINVAL;
	return offset < size ? min_t(u64, count, size - offset) : 0;
}

static int __init probe_init(void)
{
	int err = probe_gpu_attach();

	if (err)
		return err;
	directory = debugfs_create_dir("gttcheck", NULL);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		debugfs_create_file(files[i].name, files[i].mode, directory, NULL, files[i].fops);
	return 0;
}

static void __exit probe_exit(void)
{
	debugfs_remove_recursive(directory);
	probe_hooks_exit();
	probe_gpu_detach();
}

module_init(probe_init);
module_exit(probe_exit);

MODULE_DESCRIPTION("View of Intel Gen6-8 GPU address translation, for gttcheck");
MODULE_LICENSE("Dual MIT/GPL");
