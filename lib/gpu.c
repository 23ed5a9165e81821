// SPDX-License-Identifier: MIT
/* Finding the GPU, and saying what is there when it is not one of ours. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/file.h"
#include "lib/gpu.h"

#define PCI_VENDOR_INTEL  0x8086
#define PCI_CLASS_DISPLAY 0x03

static unsigned long pci_attribute(const char *device, const char *name)
{
	char *text = gtt_file_read("%s/%s", device, name);
	unsigned long value = text ? strtoul(text, NULL, 16) : 0;

	free(text);
	return value;
}

static bool is_display(const char *device)
{
	return pci_attribute(device, "class") >> 16 == PCI_CLASS_DISPLAY;
}

static void describe_other_gpus(struct gtt_gpu *gpu)
{
	FILE *text = fmemopen(gpu->problem, sizeof(gpu->problem) - 1, "w");
	glob_t devices = { 0 };
	int found = 0;

	if (!text)
		return;
	fputs("no Intel Gen6-8 GPU: found ", text);
	glob("/sys/bus/pci/devices/*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++) {
		const char *device = devices.gl_pathv[i];

		if (is_display(device))
			fprintf(text, "%s%04lx:%04lx at %s", found++ ? ", " : "",
				pci_attribute(device, "vendor"), pci_attribute(device, "device"),
				basename(device));
	}
	if (!found)
		fputs("no PCI display controller", text);
	globfree(&devices);
	fclose(text);
}

/* The number in the name of the GPU's DRM node that starts with @prefix, or -1. */
static int node_minor(const char *prefix)
{
	char pattern[96];
	glob_t nodes = { 0 };
	int minor = -1;

	snprintf(pattern, sizeof(pattern), GTT_GPU_SYSFS "/drm/%s*", prefix);
	if (!glob(pattern, 0, NULL, &nodes))
		minor = strtol(basename(nodes.gl_pathv[0]) + strlen(prefix), NULL, 10);
	globfree(&nodes);
	return minor;
}

bool gtt_find_gpu(struct gtt_gpu *gpu)
{
	int card = node_minor("card"), render = node_minor("renderD");

	memset(gpu, 0, sizeof(*gpu));
	if (pci_attribute(GTT_GPU_SYSFS, "vendor") == PCI_VENDOR_INTEL &&
	    is_display(GTT_GPU_SYSFS)) {
		gpu->device_id = pci_attribute(GTT_GPU_SYSFS, "device");
		gpu->platform = gtt_platform_by_device(gpu->device_id);
	}
	if (!gpu->platform) {
		describe_other_gpus(gpu);
		return false;
	}
	if (card < 0 || render < 0) {
		snprintf(gpu->problem, sizeof(gpu->problem),
			 "found a %s GPU (8086:%04x), but i915 does not drive it",
			 gpu->platform->title, gpu->device_id);
		return false;
	}

	gpu->vtd = !access(GTT_GPU_SYSFS "/iommu_group", F_OK);
	snprintf(gpu->card_node, sizeof(gpu->card_node), "/dev/dri/card%d", card);
	snprintf(gpu->render_node, sizeof(gpu->render_node), "/dev/dri/renderD%d", render);
	snprintf(gpu->sysfs, sizeof(gpu->sysfs), "/sys/class/drm/card%d", card);
	snprintf(gpu->debugfs, sizeof(gpu->debugfs), "/sys/kernel/debug/dri/%d", card);
	return true;
}
