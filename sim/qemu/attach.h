/* SPDX-License-Identifier: MIT */
/* Attaches the model to a QEMU machine. */
#pragma once

#include <stdio.h>

#include "sim/model/device.h"

struct attachment {
	const struct platform *platform;
	struct timing timing;
	void *ggtt;
	int proxy_fd, qtest_fd;
	bool iommu;
	bool trace;
	FILE *counters; /* optional */
};

/* Serves the machine until QEMU closes the proxy socket. False, with a message, on an error. */
bool attach_and_serve(const struct attachment *attachment);
