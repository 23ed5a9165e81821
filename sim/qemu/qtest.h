/* SPDX-License-Identifier: MIT */
/*
 * QEMU's qtest protocol, used as the device's way onto the machine's bus. Without KVM the proxy
 * device cannot deliver an interrupt, and it never shows VT-d to the device process.
 */
#pragma once

#include "sim/model/util.h"

struct qtest {
	int fd;
	unsigned int unanswered; /* commands whose reply has not been read */
	char reply[64];		 /* the latest reply, or as much of it as has come */
	size_t reply_length;
	u64 last_fault_ns;
};

/* Writes a dword of physical memory, without waiting for QEMU. */
void qtest_write(struct qtest *qtest, u64 address, u32 value);

/* The address of VT-d's root table, or 0 if it does not translate. */
u64 qtest_vtd_root(struct qtest *qtest);

/* Makes QEMU's VT-d unit record a fault at DMA @address and interrupt the guest. */
void qtest_vtd_fault(struct qtest *qtest, u64 address, u64 now_ns);
