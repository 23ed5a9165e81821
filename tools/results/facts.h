/* SPDX-License-Identifier: MIT */
/* What a file of results says about the machine that it came from. */
#pragma once

#include "tools/results/document.h"

#define FACTS_NEWEST_FORMAT 1

enum origin {
	ORIGIN_UNKNOWN, /* other runners do not record it */
	ORIGIN_HARDWARE,
	ORIGIN_SIMULATED,
};

/* A string is "" if the file does not say. */
struct facts {
	const char *platform;
	const char *device_id;
	const char *kernel;
	const char *driver;
	const char *version; /* of the gttcheck that wrote the file */
	const char *timing;  /* the simulator's --timing */
	bool iommu;
	enum origin origin;
};

/* Reads the "gttcheck" member of the document, which may be absent. */
struct facts facts_read(struct document *doc);

/* "hsw, Linux 6.1.0-40-amd64, IOMMU, simulated GPU". The caller frees it. */
char *facts_describe(const struct facts *facts);

/* "6.1" for "6.1.0-40-amd64". The caller frees it. */
char *facts_kernel_series(const struct facts *facts);
