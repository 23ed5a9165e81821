// SPDX-License-Identifier: MIT
/* PCI configuration space. */
#include <linux/pci_regs.h>
#include <string.h>

#include "sim/model/gpu.h"

#define VENDOR_INTEL 0x8086
#define CLASS_VGA    0x030000
#define REVISION     0x09

#define GGC	   0x50 /* graphics control: the sizes of the GGTT and of stolen memory */
#define GGC_LOCK   BIT(0)
#define BDSM	   0x5c /* the base of stolen memory */
#define BDSM_LOCK  BIT(0)
#define MSAC	   0x62 /* the size of the aperture */
#define MSAC_256M  0x02
#define MSI_CAP	   0x90
#define PM_CAP	   0xd0
#define PM_VERSION 2
#define PM_D3HOT   3

/* Not on hardware: here the guest's stand-in for firmware says that the machine has been down. */
#define BOARD_POWER	 0xec
#define BOARD_SLEPT	 1
#define BOARD_HIBERNATED 2

static u32 get(const struct gpu *gpu, u32 offset, unsigned int bytes)
{
	u32 value = 0;

	memcpy(&value, &gpu->pci.config[offset], bytes);
	return value;
}

static void define(struct gpu *gpu, u32 offset, unsigned int bytes, u32 value, u32 writable)
{
	memcpy(&gpu->pci.config[offset], &value, bytes);
	memcpy(&gpu->pci.writable[offset], &writable, bytes);
}

static u32 graphics_control(const struct platform *platform)
{
	u32 stolen = STOLEN_BYTES >> 25; /* in units of 32 MiB */
	u32 ggtt_mib = platform->ggtt_bytes / MIB;
	u32 ggtt = platform->gen >= 8 ? (u32)__builtin_ctz(ggtt_mib) : ggtt_mib;

	if (platform->family == BROADWELL)
		return stolen << 8 | ggtt << 6 | GGC_LOCK;
	return ggtt << 8 | stolen << 3 | GGC_LOCK;
}

void pci_reset(struct gpu *gpu)
{
	const struct platform *platform = gpu->platform;

	memset(&gpu->pci, 0, sizeof(gpu->pci));
	define(gpu, PCI_VENDOR_ID, 2, VENDOR_INTEL, 0);
	define(gpu, PCI_DEVICE_ID, 2, platform->device_id, 0);
	define(gpu, PCI_COMMAND, 2, 0,
	       PCI_COMMAND_IO | PCI_COMMAND_MEMORY | PCI_COMMAND_MASTER | PCI_COMMAND_INTX_DISABLE);
	define(gpu, PCI_STATUS, 2, PCI_STATUS_CAP_LIST, 0);
	define(gpu, PCI_CLASS_REVISION, 4, CLASS_VGA << 8 | REVISION, 0);
	define(gpu, PCI_BASE_ADDRESS_0, 4, 0, -platform->bar0_bytes);
	define(gpu, PCI_BASE_ADDRESS_2, 4, PCI_BASE_ADDRESS_MEM_PREFETCH, -(u32)APERTURE_BYTES);
	define(gpu, PCI_SUBSYSTEM_VENDOR_ID, 2, VENDOR_INTEL, 0);
	define(gpu, PCI_SUBSYSTEM_ID, 2, platform->device_id, 0);
	define(gpu, PCI_CAPABILITY_LIST, 1, MSI_CAP, 0);
	define(gpu, PCI_INTERRUPT_LINE, 1, 0, 0xff);
	define(gpu, PCI_INTERRUPT_PIN, 1, 1, 0);

	define(gpu, GGC, 2, graphics_control(platform), 0);
	define(gpu, BDSM, 4, STOLEN_BASE | BDSM_LOCK, 0);
	define(gpu, MSAC, 1, MSAC_256M, 0);

	define(gpu, MSI_CAP, 2, PM_CAP << 8 | PCI_CAP_ID_MSI, 0);
	define(gpu, MSI_CAP + PCI_MSI_FLAGS, 2, 0, PCI_MSI_FLAGS_ENABLE);
	define(gpu, MSI_CAP + PCI_MSI_ADDRESS_LO, 4, 0, GENMASK(31, 2));
	define(gpu, MSI_CAP + PCI_MSI_DATA_32, 2, 0, 0xffff);

	define(gpu, PM_CAP, 2, PCI_CAP_ID_PM, 0);
	define(gpu, PM_CAP + PCI_PM_PMC, 2, PCI_PM_CAP_DSI | PM_VERSION, 0);
	define(gpu, PM_CAP + PCI_PM_CTRL, 2, 0, PCI_PM_CTRL_STATE_MASK);
}

u32 gpu_bar_address(const struct gpu *gpu, enum bar bar)
{
	return get(gpu, PCI_BASE_ADDRESS_0 + 4 * bar, 4) & (u32)PCI_BASE_ADDRESS_MEM_MASK;
}

bool pci_asleep(const struct gpu *gpu)
{
	return (get(gpu, PM_CAP + PCI_PM_CTRL, 1) & PCI_PM_CTRL_STATE_MASK) == PM_D3HOT;
}

void pci_send_msi(struct gpu *gpu)
{
	if (get(gpu, MSI_CAP + PCI_MSI_FLAGS, 1) & PCI_MSI_FLAGS_ENABLE)
		gpu->host.interrupt(gpu->host.context, get(gpu, MSI_CAP + PCI_MSI_ADDRESS_LO, 4),
				    get(gpu, MSI_CAP + PCI_MSI_DATA_32, 2));
}

static bool in_range(u32 offset, unsigned int bytes)
{
	return bytes <= 4 && offset <= PCI_CONFIG_BYTES - bytes;
}

u32 gpu_config_read(struct gpu *gpu, u32 offset, unsigned int bytes)
{
	return in_range(offset, bytes) ? get(gpu, offset, bytes) : 0;
}

/* Before D3hot, i915 turns bus mastering off for system suspend, and not for runtime suspend. */
static void enter_d3hot(struct gpu *gpu)
{
	const struct assumptions *assume = &gpu->host.assume;
	bool is_system_suspend = !(get(gpu, PCI_COMMAND, 2) & PCI_COMMAND_MASTER);

	aperture_drain(&gpu->aperture);
	aperture_catch_up(gpu);
	if (is_system_suspend)
		aperture_check_fresh(gpu);
	if (is_system_suspend && assume->freeze_cuts_power)
		reset_for_power_loss(gpu, assume->sleep_loses_ggtt);
	else
		reset_for_runtime_suspend(gpu);
	ggtt_enter_d3hot(gpu);
}

static void lose_stolen_memory(struct gpu *gpu)
{
	for (u64 address = STOLEN_BASE; address < STOLEN_BASE + STOLEN_BYTES;
	     address += PAGE_BYTES) {
		void *page = ram_page(&gpu->memory, address);

		if (page)
			memset(page, 0xa5, PAGE_BYTES);
	}
}

/* Firmware puts the BARs back where they were, and the rest is left for the kernel. */
static void power_cycle(struct gpu *gpu, u32 how)
{
	u32 registers = get(gpu, PCI_BASE_ADDRESS_0, 4), aperture = get(gpu, PCI_BASE_ADDRESS_2, 4);

	if (pci_asleep(gpu))
		ggtt_leave_d3hot(gpu);
	pci_reset(gpu);
	memcpy(&gpu->pci.config[PCI_BASE_ADDRESS_0], &registers, sizeof(registers));
	memcpy(&gpu->pci.config[PCI_BASE_ADDRESS_2], &aperture, sizeof(aperture));
	reset_for_power_loss(gpu, how == BOARD_HIBERNATED || gpu->host.assume.sleep_loses_ggtt);
	if (how == BOARD_HIBERNATED)
		lose_stolen_memory(gpu);
}

void gpu_config_write(struct gpu *gpu, u32 offset, unsigned int bytes, u32 value)
{
	struct pci *pci = &gpu->pci;
	bool was_asleep;

	if (!in_range(offset, bytes))
		return;
	if (offset == BOARD_POWER && (value == BOARD_SLEPT || value == BOARD_HIBERNATED))
		power_cycle(gpu, value);
	was_asleep = pci_asleep(gpu);
	for (u32 at = offset; at < offset + bytes; at++, value >>= 8)
		pci->config[at] =
			(pci->config[at] & ~pci->writable[at]) | (value & pci->writable[at]);

	if (pci_asleep(gpu) && !was_asleep)
		enter_d3hot(gpu);
	else if (was_asleep && !pci_asleep(gpu))
		ggtt_leave_d3hot(gpu);

	/* Look for VT-d's root table again: the guest enables VT-d before it configures the GPU. */
	gpu->vtd.root_known = false;
}
