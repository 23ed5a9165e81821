// SPDX-License-Identifier: MIT OR GPL-2.0
/* Finding, mapping and waking the GPU, with nothing of i915's private headers. */
#include <drm/drm_device.h>
#include <drm/drm_file.h>
#include <linux/cred.h>
#include <linux/debugfs.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include <asm/hypervisor.h>

#include "probe.h"

#define PCI_GGC			0x50
#define GGC_GGTT_SIZE_SHIFT	8
#define GGC_GGTT_SIZE_SHIFT_BDW 6
#define GGC_GGTT_SIZE_MASK	3
#define PCI_BDSM		0x5c
#define BDSM_BASE_MASK		0xfff00000

#define BROADWELL_GT3 0x162 /* the first three digits of its ids */

struct probe_gpu gpu;

static bool identify(u16 device)
{
	switch (device >> 8) {
	case 0x01:
		gpu.gen = device < 0x0150 ? 6 : 7;
		return true;
	case 0x04:
	case 0x0a:
	case 0x0c:
	case 0x0d:
		/* 0x0a84 is a Broxton. */
		gpu.is_haswell = true;
		gpu.gen = 7;
		return (device & 0xff) < 0x30;
	case 0x0f:
		gpu.is_valleyview = true;
		gpu.gen = 7;
		return true;
	case 0x16:
	case 0x22:
		gpu.is_cherryview = device >> 8 == 0x22;
		gpu.has_second_video = device >> 4 == BROADWELL_GT3;
		gpu.gen = 8;
		return true;
	}
	return false;
}

static size_t ggtt_bytes(void)
{
	bool is_broadwell = gpu.gen == 8 && !gpu.is_cherryview;
	unsigned int size;
	u16 ggc = 0;

	pci_read_config_word(gpu.pdev, PCI_GGC, &ggc);
	size = ggc >> (is_broadwell ? GGC_GGTT_SIZE_SHIFT_BDW : GGC_GGTT_SIZE_SHIFT) &
	       GGC_GGTT_SIZE_MASK;
	return gpu.gen == 8 && size ? SZ_1M << size : size * SZ_1M;
}

int probe_gpu_attach(void)
{
	resource_size_t start, half;

	gpu.pdev = pci_get_domain_bus_and_slot(0, 0, PCI_DEVFN(2, 0));
	if (!gpu.pdev || gpu.pdev->vendor != PCI_VENDOR_ID_INTEL ||
	    gpu.pdev->class >> 16 != PCI_BASE_CLASS_DISPLAY || !identify(gpu.pdev->device))
		goto no_device;

	/* The table is in the upper half of the BAR. Map each part with i915's memory type. */
	start = pci_resource_start(gpu.pdev, REGISTERS_BAR);
	half = pci_resource_len(gpu.pdev, REGISTERS_BAR) / 2;
	gpu.ggtt_bytes = min_t(size_t, ggtt_bytes(), half);
	if (half < REGISTERS_BYTES || !gpu.ggtt_bytes)
		goto no_device;
	gpu.registers = ioremap(start, AUDIO_PAGE);
	gpu.upper_registers = ioremap(start + UPPER_REGISTERS, REGISTERS_BYTES - UPPER_REGISTERS);
	gpu.ggtt = ioremap_wc(start + half, gpu.ggtt_bytes);
	if (gpu.registers && gpu.upper_registers && gpu.ggtt)
		return 0;
	probe_gpu_detach();
	return -ENOMEM;

no_device:
	probe_gpu_detach();
	return -ENODEV;
}

void probe_gpu_detach(void)
{
	if (gpu.ggtt)
		iounmap(gpu.ggtt);
	if (gpu.upper_registers)
		iounmap(gpu.upper_registers);
	if (gpu.registers)
		iounmap(gpu.registers);
	pci_dev_put(gpu.pdev);
}

static struct dentry *find_forcewake_file(void)
{
	struct device *dev = &gpu.pdev->dev;
	struct dentry *dentry = NULL;
	struct drm_device *drm;

	device_lock(dev);
	drm = dev_get_drvdata(dev);
	if (dev->driver && !strcmp(dev->driver->name, "i915") && drm)
		dentry = debugfs_lookup("i915_forcewake_user", drm->primary->debugfs_root);
	device_unlock(dev);
	return dentry;
}

/* Forcewake is counted by the driver, so ask for it as user space would. */
struct file *probe_gpu_wake(struct file *ours)
{
	struct path path = { .mnt = ours->f_path.mnt, .dentry = find_forcewake_file() };
	struct file *file;

	if (!path.dentry)
		return ERR_PTR(-ENODEV);
	file = dentry_open(&path, O_RDONLY, current_cred());
	dput(path.dentry);
	return file;
}

static int info_show(struct seq_file *m, void *unused)
{
	u32 bdsm = 0;

	pci_read_config_dword(gpu.pdev, PCI_BDSM, &bdsm);
	seq_puts(m, "format=1\n");
	seq_printf(m, "device_id=0x%04x\n", gpu.pdev->device);
	seq_printf(m, "gen=%d\n", gpu.gen);
	seq_printf(m, "ggtt_bytes=0x%zx\n", gpu.ggtt_bytes);
	seq_printf(m, "aperture_bytes=0x%llx\n", (u64)pci_resource_len(gpu.pdev, APERTURE_BAR));
	seq_printf(m, "stolen_base=0x%x\n", bdsm & BDSM_BASE_MASK);
	seq_printf(m, "iommu_translates=%d\n", !!probe_iommu_domain());
	seq_printf(m, "hypervisor=%d\n", !hypervisor_is_type(X86_HYPER_NATIVE));
	seq_printf(m, "kasan=%d\n", IS_ENABLED(CONFIG_KASAN));
	return 0;
}

static int info_open(struct inode *inode, struct file *file)
{
	return probe_open(inode, file) ?: single_open(file, info_show, NULL);
}

const struct file_operations probe_info_fops = PROBE_TEXT_FOPS(info_open, NULL);
