/* SPDX-License-Identifier: MIT OR GPL-2.0 */
/* What the parts of the probe module share. docs/probe.md describes its files. */
#ifndef GTTCHECK_PROBE_H
#define GTTCHECK_PROBE_H

#include <linux/fs.h>
#include <linux/kprobes.h>
#include <linux/pci.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/types.h>

#define REGISTERS_BAR	0
#define REGISTERS_BYTES SZ_2M
#define APERTURE_BAR	2

/* On Atoms this page of registers belongs to an audio device, and no mapping may span it. */
#define AUDIO_PAGE	0x1e5000
#define UPPER_REGISTERS (AUDIO_PAGE + PAGE_SIZE)

struct probe_gpu {
	struct pci_dev *pdev;
	int gen;
	bool is_haswell;
	bool is_valleyview;
	bool is_cherryview;
	bool has_second_video;
	void __iomem *registers;       /* as far as AUDIO_PAGE */
	void __iomem *upper_registers; /* the rest, after it */
	void __iomem *ggtt;
	size_t ggtt_bytes;
};

extern struct probe_gpu gpu;

/* gpu.c */
int probe_gpu_attach(void);
void probe_gpu_detach(void);
extern const struct file_operations probe_info_fops;

/*
 * Wake the GPU and keep it awake, until fput() of the result. @ours is any open file of the probe.
 * Fails with -ENODEV unless i915 drives the GPU.
 */
struct file *probe_gpu_wake(struct file *ours);

/* Read @count registers of a GPU that is awake. */
void probe_read_registers(u32 offset, u32 *values, size_t count);

/* Read part of the page at a DMA address of the GPU. Fails with -ENXIO if that is not RAM. */
int probe_read_dma(u64 dma_address, void *buffer, size_t bytes);

/* Where to read those bytes in place, fresh from memory; or NULL. */
const void *probe_map_dma(u64 dma_address, size_t bytes);

/* Read part of a page that is known, from memory itself and not from the CPU's cache. */
int probe_read_page(struct page *page, size_t offset, void *buffer, size_t bytes);

/* Copy whole dwords of the global table, which must be powered. */
void probe_read_ggtt(void *buffer, size_t offset, size_t bytes);

/* The GGTT address that the caller's mapping leads to, or U64_MAX. This takes no lock. */
u64 probe_peek_aperture(unsigned long address);

/* The IOMMU domain that translates the GPU's addresses, or NULL. */
struct iommu_domain *probe_iommu_domain(void);

/* main.c */
int probe_open(struct inode *inode, struct file *file);

/* Copy a short line from a write() into @line. */
int probe_read_line(char *line, size_t size, const char __user *user, size_t count);

/*
 * How many of @count bytes at @offset lie in a file of @size bytes, or -EINVAL unless both are
 * multiples of @unit.
 */
ssize_t probe_clamp(loff_t offset, size_t count, u64 size, size_t unit);

/* hooks.c */
struct probe_hook {
	const char *symbol; /* "MODULE:FUNCTION", or "FUNCTION" */
	kprobe_pre_handler_t handler;

	struct kprobe kprobe;
	struct list_head link;
	bool is_planted;
};

int probe_hook_plant(struct probe_hook *hook);
void probe_hooks_exit(void);

/* detour.c */
struct probe_call {
	const struct probe_detour *detour;
	unsigned long site; /* in i915 */
	long args[5];
};

struct probe_detour {
	const char *symbol; /* of a function with at most five arguments */
	long (*instead)(const struct probe_call *call);

	struct kprobe kprobe;
};

/* Those that this kernel lacks are left out. One user at a time. Needs i915 as a module. */
int probe_detours_begin(struct probe_detour *detours, size_t count);
void probe_detours_end(void);

/* Call the function itself. */
long probe_call_through(const struct probe_call *call);

extern const struct file_operations probe_ggtt_fops, probe_pd_fops, probe_ppgtt_fops;
extern const struct file_operations probe_ggtt_summary_fops, probe_ppgtt_summary_fops;
extern const struct file_operations probe_walk_fops, probe_memory_fops, probe_aperture_fops;
extern const struct file_operations probe_memory_type_fops;
extern const struct file_operations probe_mmio_fops, probe_registers_fops, probe_ecochk_fops;
extern const struct file_operations probe_privileged_fops, probe_asleep_fops;
extern const struct file_operations probe_ledger_fops, probe_flushes_fops, probe_pause_fops;
extern const struct file_operations probe_refuse_fops;

/* A file that is read at offsets. */
#define PROBE_BINARY_FOPS(read_function)  \
	{                                 \
		.owner = THIS_MODULE,     \
		.open = probe_open,       \
		.read = read_function,    \
		.llseek = default_llseek, \
	}

/* A file whose open function calls single_open(). */
#define PROBE_TEXT_FOPS(open_function, write_function) \
	{                                              \
		.owner = THIS_MODULE,                  \
		.open = open_function,                 \
		.read = seq_read,                      \
		.write = write_function,               \
		.llseek = seq_lseek,                   \
		.release = single_release,             \
	}

#endif
