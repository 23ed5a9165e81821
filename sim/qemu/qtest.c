// SPDX-License-Identifier: MIT
/* Bus accesses through qtest, and what they are used for with VT-d. */
#include <errno.h>
#include <linux/pci_regs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "sim/model/device.h"
#include "sim/qemu/qtest.h"

/* Replies are read in bulk, well before QEMU has nowhere to put them. */
#define MAX_UNANSWERED 64

/* Fixed on the q35 machine. */
#define Q35_MMCONFIG	     0xb0000000u
#define VTD_GSTS	     0xfed9001cu
#define VTD_GSTS_TRANSLATING BIT(31)
#define VTD_RTADDR	     0xfed90020u

/*
 * QEMU records a fault only for the DMA of a device of its own. So the launcher puts its "edu"
 * device beside the GPU, as function 1, where the guest does not look and gives it no mappings.
 * An MSI from it, aimed at the refused address, then faults in the GPU's stead.
 */
#define WITNESS_CONFIG		(Q35_MMCONFIG + ((GPU_PCI_DEVFN + 1) << 12))
#define WITNESS_MSI		(WITNESS_CONFIG + 0x40)
#define WITNESS_BAR		0xfef00000u /* unused, between the local APIC and the firmware */
#define WITNESS_RAISE_INTERRUPT (WITNESS_BAR + 0x60)
#define FAULT_INTERVAL_NS	100000000

static bool receive(struct qtest *qtest)
{
	char bytes[1024];
	ssize_t count = recv(qtest->fd, bytes, sizeof(bytes), 0);

	if (count < 0)
		return errno == EINTR;

	for (ssize_t i = 0; i < count; i++) {
		if (bytes[i] == '\n') {
			qtest->reply[qtest->reply_length] = '\0';
			qtest->reply_length = 0;
			qtest->unanswered -= qtest->unanswered > 0;
		} else if (qtest->reply_length < sizeof(qtest->reply) - 1) {
			qtest->reply[qtest->reply_length++] = bytes[i];
		}
	}
	return count;
}

static bool wait_until_at_most(struct qtest *qtest, unsigned int unanswered)
{
	while (qtest->unanswered > unanswered)
		if (!receive(qtest))
			return false;
	return true;
}

/* A failure means that QEMU has gone, which the main loop is about to learn. */
static bool send_command(struct qtest *qtest, const char *line)
{
	if (!wait_until_at_most(qtest, MAX_UNANSWERED) ||
	    send(qtest->fd, line, strlen(line), MSG_NOSIGNAL) < 0)
		return false;
	qtest->unanswered++;
	return true;
}

void qtest_write(struct qtest *qtest, u64 address, u32 value)
{
	char line[64];

	snprintf(line, sizeof(line), "writel %#" PRIx64 " %#x\n", address, value);
	send_command(qtest, line);
}

static u32 qtest_read(struct qtest *qtest, u64 address)
{
	char line[64];

	snprintf(line, sizeof(line), "readl %#" PRIx64 "\n", address);
	if (!send_command(qtest, line) || !wait_until_at_most(qtest, 0) ||
	    strncmp(qtest->reply, "OK ", 3) != 0)
		return 0;
	return strtoull(qtest->reply + 3, NULL, 16);
}

u64 qtest_vtd_root(struct qtest *qtest)
{
	u64 low;

	if (!(qtest_read(qtest, VTD_GSTS) & VTD_GSTS_TRANSLATING))
		return 0;
	low = qtest_read(qtest, VTD_RTADDR) & GENMASK(31, PAGE_SHIFT);
	return (u64)qtest_read(qtest, VTD_RTADDR + 4) << 32 | low;
}

void qtest_vtd_fault(struct qtest *qtest, u64 address, u64 now_ns)
{
	if (now_ns - qtest->last_fault_ns < FAULT_INTERVAL_NS)
		return;
	qtest->last_fault_ns = now_ns;

	qtest_write(qtest, WITNESS_CONFIG + PCI_BASE_ADDRESS_0, WITNESS_BAR);
	qtest_write(qtest, WITNESS_CONFIG + PCI_COMMAND, PCI_COMMAND_MEMORY | PCI_COMMAND_MASTER);
	qtest_write(qtest, WITNESS_MSI + PCI_MSI_ADDRESS_LO, address);
	qtest_write(qtest, WITNESS_MSI + PCI_MSI_ADDRESS_HI, address >> 32);
	qtest_write(qtest, WITNESS_MSI, PCI_MSI_FLAGS_ENABLE << 16);
	qtest_write(qtest, WITNESS_RAISE_INTERRUPT, 1);
}
