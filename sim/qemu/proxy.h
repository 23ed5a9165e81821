/* SPDX-License-Identifier: MIT */
/* The device's side of QEMU's x-pci-proxy-dev protocol. */
#pragma once

#include "sim/model/device.h"

struct proxy {
	int fd;
	struct gpu *gpu;
	struct ram_region ram[MAX_RAM_REGIONS];
	unsigned int ram_count;
};

enum proxy_result {
	PROXY_SERVED,
	PROXY_CLOSED,
	PROXY_FAILED, /* the cause has been printed */
};

/* Reads one message, applies it to the GPU and replies. */
enum proxy_result proxy_serve(struct proxy *proxy);

/* Unmaps the guest's RAM. */
void proxy_unmap(struct proxy *proxy);
