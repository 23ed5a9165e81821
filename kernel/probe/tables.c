// SPDX-License-Identifier: MIT OR GPL-2.0
/* The tables, found as the GPU finds them: in bulk, and one address at a time. */
#include <linux/file.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "probe.h"

#define ENTRY_VALID BIT(0)

#define GEN6_PDES	       512
#define GEN6_PD_BYTES	       (GEN6_PDES * sizeof(u32))
#define GEN6_PDE_SHIFT	       22
#define GEN6_PTES	       1024
#define RCS_PP_DIR_BASE	       0x2228
#define RCS_PP_DIR_BASE_READ   0x2518 /* Sandy Bridge reads it back here */
#define PP_DIR_BASE_LINE_SHIFT 16
#define PP_DIR_LINE_BYTES      64

#define GEN8_ENTRIES	  512
#define GEN8_LEVEL_BITS	  9
#define GEN8_ADDRESS_MASK GENMASK_ULL(38, 12)

static u64 gen6_table_address(u32 pde)
{
	return (pde & GENMASK(31, 12)) | (u64)(pde & GENMASK(11, 4)) << 28;
}

static int read_directory(u32 pdes[GEN6_PDES])
{
	size_t offset;
	u32 base;

	if (gpu.gen == 8)
		return -ENODEV;
	probe_read_registers(gpu.gen == 6 ? RCS_PP_DIR_BASE_READ : RCS_PP_DIR_BASE, &base, 1);
	offset = (base >> PP_DIR_BASE_LINE_SHIFT) * PP_DIR_LINE_BYTES;
	if (!base || offset + GEN6_PD_BYTES > gpu.ggtt_bytes)
		return -ENODATA;
	memcpy_fromio(pdes, gpu.ggtt + offset, GEN6_PD_BYTES);
	return 0;
}

/* A table that its PDE does not lead to reads as entries that are not valid. */
static void read_table(u32 pde, void *page)
{
	if (!(pde & ENTRY_VALID) || probe_read_dma(gen6_table_address(pde), page, PAGE_SIZE))
		memset(page, 0, PAGE_SIZE);
}

/* On hardware each read is a slow trip to the device, however wide. */
void probe_read_ggtt(void *buffer, size_t offset, size_t bytes)
{
	u64 *qwords = buffer;

	if (!IS_ALIGNED(offset | bytes, sizeof(u64))) {
		__ioread32_copy(buffer, gpu.ggtt + offset, bytes / sizeof(u32));
		return;
	}
	for (size_t done = 0; done < bytes; done += sizeof(u64))
		*qwords++ = readq_relaxed(gpu.ggtt + offset + done);
}

/* What a summary has for a page that is not one qword over and over. */
#define MIXED U64_MAX

static u64 summarize_page(const u64 __iomem *qwords)
{
	u64 first = readq_relaxed(qwords), difference = 0;

	for (size_t i = 0; i < PAGE_SIZE / sizeof(u64) && !difference; i += 4)
		difference = (readq_relaxed(qwords + i) ^ first) |
			     (readq_relaxed(qwords + i + 1) ^ first) |
			     (readq_relaxed(qwords + i + 2) ^ first) |
			     (readq_relaxed(qwords + i + 3) ^ first);
	return difference ? MIXED : first;
}

static u64 summarize_table(u32 pde)
{
	const u64 *qwords =
		pde & ENTRY_VALID ? probe_map_dma(gen6_table_address(pde), PAGE_SIZE) : NULL;

	/* The same reads serve RAM. */
	return qwords ? summarize_page((const u64 __force __iomem *)qwords) : 0;
}

enum bulk_file {
	BULK_GGTT,
	BULK_PD,
	BULK_PPGTT,
	BULK_GGTT_SUMMARY,
	BULK_PPGTT_SUMMARY,
};

static bool is_global(enum bulk_file which)
{
	return which == BULK_GGTT || which == BULK_GGTT_SUMMARY;
}

struct bulk_buffer {
	union {
		u8 page[PAGE_SIZE];
		u64 summary[PAGE_SIZE / sizeof(u64)];
	};
	u32 pdes[GEN6_PDES];
};

static const void *bulk_chunk(enum bulk_file which, struct bulk_buffer *buffer, loff_t offset,
			      size_t bytes)
{
	switch (which) {
	case BULK_GGTT:
		probe_read_ggtt(buffer->page, offset, bytes);
		return buffer->page;
	case BULK_PD:
		return (u8 *)buffer->pdes + offset;
	case BULK_GGTT_SUMMARY:
	case BULK_PPGTT_SUMMARY:
		for (size_t i = 0, page = offset / sizeof(u64); i < bytes / sizeof(u64);
		     i++, page++) {
			buffer->summary[i] = which == BULK_GGTT_SUMMARY ?
						     summarize_page(gpu.ggtt + page * PAGE_SIZE) :
						     summarize_table(buffer->pdes[page]);
			cond_resched();
		}
		return buffer->summary;
	default:
		read_table(buffer->pdes[offset / PAGE_SIZE], buffer->page);
		return buffer->page + offset_in_page(offset);
	}
}

static int bulk_copy(enum bulk_file which, char __user *user, loff_t offset, size_t bytes)
{
	struct bulk_buffer *buffer = kmalloc(sizeof(*buffer), GFP_KERNEL);
	int err;

	if (!buffer)
		return -ENOMEM;
	err = is_global(which) ? 0 : read_directory(buffer->pdes);
	while (!err && bytes) {
		size_t chunk = min_t(size_t, bytes, PAGE_SIZE - offset_in_page(offset));

		if (copy_to_user(user, bulk_chunk(which, buffer, offset, chunk), chunk))
			err = -EFAULT;
		user += chunk;
		offset += chunk;
		bytes -= chunk;
		cond_resched();
	}
	kfree(buffer);
	return err;
}

static ssize_t bulk_read(struct file *file, enum bulk_file which, size_t size, char __user *user,
			 size_t count, loff_t *offset)
{
	ssize_t bytes = probe_clamp(*offset, count, size,
				    which >= BULK_GGTT_SUMMARY ? sizeof(u64) : sizeof(u32));
	struct file *awake = NULL;
	int err;

	if (bytes <= 0)
		return bytes;

	/* The GGTT needs the device powered; only PP_DIR_BASE needs the engines awake too. */
	if (!is_global(which))
		awake = probe_gpu_wake(file);
	if (IS_ERR(awake))
		return PTR_ERR(awake);
	pm_runtime_get_sync(&gpu.pdev->dev);
	err = bulk_copy(which, user, *offset, bytes);
	pm_runtime_mark_last_busy(&gpu.pdev->dev);
	pm_runtime_put_autosuspend(&gpu.pdev->dev);
	if (awake)
		fput(awake);

	if (err)
		return err;
	*offset += bytes;
	return bytes;
}

static ssize_t ggtt_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	return bulk_read(file, BULK_GGTT, gpu.ggtt_bytes, user, count, offset);
}

static ssize_t pd_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	return bulk_read(file, BULK_PD, GEN6_PD_BYTES, user, count, offset);
}

static ssize_t ppgtt_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	return bulk_read(file, BULK_PPGTT, GEN6_PDES * PAGE_SIZE, user, count, offset);
}

static ssize_t ggtt_summary_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	return bulk_read(file, BULK_GGTT_SUMMARY, gpu.ggtt_bytes / PAGE_SIZE * sizeof(u64), user,
			 count, offset);
}

static ssize_t ppgtt_summary_read(struct file *file, char __user *user, size_t count,
				  loff_t *offset)
{
	return bulk_read(file, BULK_PPGTT_SUMMARY, GEN6_PDES * sizeof(u64), user, count, offset);
}

const struct file_operations probe_ggtt_summary_fops = PROBE_BINARY_FOPS(ggtt_summary_read);
const struct file_operations probe_ppgtt_summary_fops = PROBE_BINARY_FOPS(ppgtt_summary_read);
const struct file_operations probe_ggtt_fops = PROBE_BINARY_FOPS(ggtt_read);
const struct file_operations probe_pd_fops = PROBE_BINARY_FOPS(pd_read);
const struct file_operations probe_ppgtt_fops = PROBE_BINARY_FOPS(ppgtt_read);

/* What "walk" was last asked. It is global so that a shell can write it and then read it. */
static u64 walk_address, walk_root;

static void show_ggtt_entry(struct seq_file *m, u64 address)
{
	u64 index = address >> PAGE_SHIFT;

	if (gpu.gen == 8 && index < gpu.ggtt_bytes / sizeof(u64))
		seq_printf(m, "GGTT[%llu] 0x%016llx\n", index,
			   readq(gpu.ggtt + index * sizeof(u64)));
	else if (gpu.gen < 8 && index < gpu.ggtt_bytes / sizeof(u32))
		seq_printf(m, "GGTT[%llu] 0x%08x\n", index, readl(gpu.ggtt + index * sizeof(u32)));
}

static void show_gen6_walk(struct seq_file *m, u64 address)
{
	unsigned int pte_index = (address >> PAGE_SHIFT) % GEN6_PTES;
	u32 *pdes = kmalloc(GEN6_PD_BYTES, GFP_KERNEL);
	u64 pde_index = address >> GEN6_PDE_SHIFT;
	u32 pde, pte;

	if (pdes && pde_index < GEN6_PDES && !read_directory(pdes)) {
		pde = pdes[pde_index];
		seq_printf(m, "PDE[%llu] 0x%08x\n", pde_index, pde);
		if (pde & ENTRY_VALID &&
		    !probe_read_dma(gen6_table_address(pde) + pte_index * sizeof(pte), &pte,
				    sizeof(pte)))
			seq_printf(m, "PTE[%u] 0x%08x\n", pte_index, pte);
	}
	kfree(pdes);
}

static void show_gen8_walk(struct seq_file *m, u64 address, u64 root)
{
	static const char *const names[] = { "PTE", "PDE", "PDPE", "PML4E" };
	u64 entry = root | ENTRY_VALID;

	/* Cherryview's PDP registers name directories; Broadwell's PDP0 names the PML4. */
	for (int level = gpu.is_cherryview ? 1 : 3; level >= 0 && entry & ENTRY_VALID; level--) {
		unsigned int index =
			(address >> (PAGE_SHIFT + level * GEN8_LEVEL_BITS)) % GEN8_ENTRIES;

		if (probe_read_dma((entry & GEN8_ADDRESS_MASK) + index * sizeof(entry), &entry,
				   sizeof(entry)))
			return;
		seq_printf(m, "%s[%u] 0x%016llx\n", names[level], index, entry);
	}
}

static int walk_show(struct seq_file *m, void *unused)
{
	u64 address = READ_ONCE(walk_address), root = READ_ONCE(walk_root);
	struct file *awake = probe_gpu_wake(m->private);

	if (IS_ERR(awake))
		return PTR_ERR(awake);
	seq_printf(m, "address 0x%08llx\n", address);
	show_ggtt_entry(m, address);
	if (gpu.gen < 8)
		show_gen6_walk(m, address);
	else if (root)
		show_gen8_walk(m, address, root);
	fput(awake);
	return 0;
}

static ssize_t walk_write(struct file *file, const char __user *user, size_t count, loff_t *offset)
{
	u64 address, root = 0;
	char line[48];
	int err = probe_read_line(line, sizeof(line), user, count);

	if (err)
		return err;
	if (sscanf(line, "%llx %llx", &address, &root) < 1 || address >> 48)
		return -EINVAL;
	WRITE_ONCE(walk_address, address);
	WRITE_ONCE(walk_root, root);
	return count;
}

static int walk_open(struct inode *inode, struct file *file)
{
	return probe_open(inode, file) ?: single_open(file, walk_show, file);
}

const struct file_operations probe_walk_fops = PROBE_TEXT_FOPS(walk_open, walk_write);
