// SPDX-License-Identifier: MIT
/*
 * Keeps a guest's virtio devices running through a system suspend.
 *
 * The guest's root is the host's, over 9p, whose virtio transport cannot resume: the first
 * access after a suspend would hang. The PM core leaves "syscore" devices alone.
 */
#include <linux/module.h>
#include <linux/pci.h>

static int __init gttcheck_guest_init(void)
{
	struct pci_dev *pdev = NULL;

	while ((pdev = pci_get_device(PCI_VENDOR_ID_REDHAT_QUMRANET, PCI_ANY_ID, pdev)))
		dev_pm_syscore_device(&pdev->dev, true);
	return 0;
}
module_init(gttcheck_guest_init);

MODULE_DESCRIPTION("Keeps the virtio devices of a gttcheck guest awake");
MODULE_LICENSE("Dual MIT/GPL");
