/* SPDX-License-Identifier: MIT */
/* Storage for registers that are reached through a mailbox: few, in a large address space. */
#pragma once

#include "sim/model/util.h"

#define INDIRECT_CAPACITY 512

struct indirect_reg {
	u32 port, address, value;
};

struct indirect {
	struct indirect_reg regs[INDIRECT_CAPACITY];
	unsigned int count;
};

/* What was last stored at @address of @port, or 0. */
u32 indirect_get(const struct indirect *file, u32 port, u32 address);

/* Stores @value. Once the file is full, registers that it has not met before stay 0. */
void indirect_set(struct indirect *file, u32 port, u32 address, u32 value);
