// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Plays a guest's firmware.
 *
 * The guest's root is the host's, over 9p, which survives neither a suspend of its virtio device
 * nor the reset with which QEMU ends its own S3. So this board keeps those devices and the CPU
 * running, and cuts the power of the GPU alone. The kernel takes its usual path around that.
 */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/mc146818rtc.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_device.h>
#include <linux/sched/task_stack.h>
#include <linux/suspend.h>
#include <linux/virtio_ids.h>

#include <asm/hypervisor.h>
#include <asm/unistd.h>

/* In the simulated GPU's configuration space. */
#define BOARD_POWER	 0xec
#define BOARD_SLEPT	 1
#define BOARD_HIBERNATED 2

#define PCI_DEVICE_ID_QEMU_HDA	       0x293e
#define PCI_DEVICE_ID_COUGAR_POINT_HDA 0x1c20
#define PCI_DEVICE_ID_BAY_TRAIL_GPU    0x0f31
#define PCI_DEVICE_ID_BAY_TRAIL_HDA    0x0f04
#define PCI_DEVICE_ID_BRASWELL_GPU     0x22b0
#define PCI_DEVICE_ID_BRASWELL_HDA     0x2284

#define SLOW_DEVICE "gttcheck-slow-device"
#define NAP_MS	    10

static struct pci_dev *gpu;
static bool rtc_wakes;

/* Longer than two rounds of the 100 ms timer that releases power domains, which can requeue. */
static unsigned int suspend_ms = 250;
module_param(suspend_ms, uint, 0644);
MODULE_PARM_DESC(suspend_ms, "How long the board's other devices take to suspend");

static bool hypervisor;
module_param(hypervisor, bool, 0444);
MODULE_PARM_DESC(hypervisor,
		 "Have drivers see KVM; the kernel takes QEMU's emulation for bare metal");

/* Nothing happens while the machine is down, so the alarm may as well ring at once. */
static void power_cycle(u8 how)
{
	if (!(CMOS_READ(RTC_CONTROL) & RTC_AIE))
		pr_warn("gttcheck_guest: no RTC alarm is set: a real machine would sleep on\n");
	pci_write_config_byte(gpu, BOARD_POWER, how);
}

static int board_sleep(suspend_state_t state)
{
	power_cycle(BOARD_SLEPT);
	pm_set_resume_via_firmware();
	return 0;
}

static int board_prepare_sleep(suspend_state_t state)
{
	pm_set_suspend_via_firmware();
	return 0;
}

static const struct platform_suspend_ops sleep_ops = {
	.valid = suspend_valid_only_mem,
	.begin = board_prepare_sleep,
	.enter = board_sleep,
};

/*
 * A kernel that is restored from its image finds itself just after this point, with the devices
 * frozen and their power lost. So go there at once. Any value but 0 makes the kernel restore the
 * devices, and is what the write to /sys/power/state then returns: so give that write's length.
 */
static int board_hibernate(void)
{
	const struct pt_regs *call = task_pt_regs(current);

	power_cycle(BOARD_HIBERNATED);
	return call->orig_ax == __NR_write ? call->dx : strlen("disk");
}

static int begin_hibernation(pm_message_t stage)
{
	return 0;
}

static int succeed(void)
{
	return 0;
}

static void do_nothing(void)
{
}

static const struct platform_hibernation_ops hibernation_ops = {
	.begin = begin_hibernation,
	.end = do_nothing,
	.pre_snapshot = board_hibernate,
	.finish = do_nothing,
	.prepare = succeed,
	.enter = succeed,
	.leave = do_nothing,
	.pre_restore = succeed,
	.restore_cleanup = do_nothing,
};

/*
 * A real machine's disk and USB put a while between the two phases of i915's suspend. Without that,
 * the second phase now and then meets a timer of the first: see docs/upstream.md. The naps are
 * short so that one stall of the host cannot use them all up.
 */
static int take_a_while(struct device *dev)
{
	for (unsigned int ms = 0; ms < suspend_ms; ms += NAP_MS)
		usleep_range(NAP_MS * USEC_PER_MSEC, (NAP_MS + 1) * USEC_PER_MSEC);
	return 0;
}

/* A chipset ends suspend to idle with an ACPI event when the alarm rings. QEMU's sends none. */
static int wake_on_alarm(struct device *dev)
{
	rtc_wakes = pm_suspend_target_state == PM_SUSPEND_TO_IDLE && !enable_irq_wake(RTC_IRQ);
	return 0;
}

static int ignore_alarm(struct device *dev)
{
	return rtc_wakes ? disable_irq_wake(RTC_IRQ) : 0;
}

static const struct dev_pm_ops slow_pm = {
	.suspend = wake_on_alarm,
	.resume = ignore_alarm,
	.suspend_late = take_a_while,
	.freeze_late = take_a_while,
};

static struct platform_driver slow_driver = { .driver = { .name = SLOW_DEVICE, .pm = &slow_pm } };

/* As the GPU's child, it has each phase first. */
static int add_slow_device(void)
{
	return platform_driver_register(&slow_driver) ?:
		       PTR_ERR_OR_ZERO(platform_device_register_data(&gpu->dev, SLOW_DEVICE,
								     PLATFORM_DEVID_NONE, NULL, 0));
}

/* Under these names the audio controller carries HDMI's sound, and holds on to i915. */
static u16 audio_id(void)
{
	if (gpu->device == PCI_DEVICE_ID_BAY_TRAIL_GPU)
		return PCI_DEVICE_ID_BAY_TRAIL_HDA;
	return gpu->device == PCI_DEVICE_ID_BRASWELL_GPU ? PCI_DEVICE_ID_BRASWELL_HDA :
							   PCI_DEVICE_ID_COUGAR_POINT_HDA;
}

static void adjust_devices(void)
{
	struct pci_dev *pdev = NULL;

	for_each_pci_dev(pdev) {
		/* The PM core leaves "syscore" devices alone. The swap disk has to take part. */
		if (pdev->vendor == PCI_VENDOR_ID_REDHAT_QUMRANET &&
		    pdev->subsystem_device != VIRTIO_ID_BLOCK)
			dev_pm_syscore_device(&pdev->dev, true);

		if (pdev->vendor == PCI_VENDOR_ID_INTEL && pdev->device == PCI_DEVICE_ID_QEMU_HDA)
			pdev->device = audio_id();
	}
}

static int __init gttcheck_guest_init(void)
{
	gpu = pci_get_domain_bus_and_slot(0, 0, PCI_DEVFN(2, 0));
	if (!gpu)
		return 0;
#ifdef CONFIG_HYPERVISOR_GUEST
	if (hypervisor)
		x86_hyper_type = X86_HYPER_KVM;
#endif
	adjust_devices();
	suspend_set_ops(&sleep_ops);
	hibernation_set_ops(&hibernation_ops);
	return add_slow_device();
}
module_init(gttcheck_guest_init);

MODULE_DESCRIPTION("The firmware of a gttcheck guest");
MODULE_LICENSE("Dual MIT/GPL");
