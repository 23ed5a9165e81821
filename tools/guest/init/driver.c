// SPDX-License-Identifier: MIT
/* Loads modules, and brings i915 up on the simulated GPU. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/pci_regs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "tools/guest/init/init.h"

#define GPU_DEVICE  "/sys/bus/pci/devices/0000:00:" SLOT_GPU ".0"
#define GGTT_DEVICE "/sys/bus/pci/devices/0000:00:" SLOT_GGTT ".0"

static int gpu_config = -1;
static uint32_t gpu_header[PCI_STD_HEADER_SIZEOF / sizeof(uint32_t)];

/* Collects "NAME.option=value" from the kernel's command line, as libkmod does on a reload. */
static void module_options(const char *name, int name_length, char *options, size_t size)
{
	FILE *cmdline = fopen("/proc/cmdline", "re");
	char word[256];
	size_t used = 0;

	if (!cmdline)
		fail("cannot read /proc/cmdline: %m");
	options[0] = '\0';
	while (used < size && fscanf(cmdline, "%255s", word) == 1) {
		if (!strncmp(word, name, name_length) && word[name_length] == '.')
			used += snprintf(options + used, size - used, "%s ",
					 word + name_length + 1);
	}
	fclose(cmdline);
}

static void load_module(const char *folder, const char *name)
{
	int name_length = strcspn(name, ".");
	char path[PATH_MAX], options[1024];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	module_options(name, name_length, options, sizeof(options));
	if (fd >= 0 && !syscall(SYS_finit_module, fd, options, 0)) {
		close(fd);
		return;
	}
	if (fd >= 0 && (errno == ENOEXEC || errno == ENOENT || errno == EINVAL))
		fail("the %.*s module does not match the kernel: %m", name_length, name);
	fail("the %.*s module does not load: %m", name_length, name);
}

void load_modules(const char *folder, enum boot_tag tag)
{
	for (char **name = boot_values(tag); *name; name++)
		load_module(folder, *name);
}

void remember_gpu(void)
{
	gpu_config = open(GPU_DEVICE "/config", O_RDWR | O_CLOEXEC);
	if (gpu_config < 0 ||
	    pread(gpu_config, gpu_header, sizeof(gpu_header), 0) != sizeof(gpu_header))
		fail("the kernel did not find the GPU: %m");
}

uint32_t gpu_bar(int offset)
{
	return gpu_header[offset / sizeof(uint32_t)] & PCI_BASE_ADDRESS_MEM_MASK;
}

/* Downwards, so that the BARs are in place before the command register turns them on. */
static void restore_gpu(void)
{
	for (int at = PCI_INTERRUPT_LINE; at >= PCI_COMMAND; at -= sizeof(uint32_t)) {
		uint32_t wanted = gpu_header[at / sizeof(uint32_t)], found;

		if (pread(gpu_config, &found, sizeof(found), at) != sizeof(found) ||
		    (found != wanted && pwrite(gpu_config, &wanted, sizeof(wanted), at) < 0))
			fail("cannot configure the GPU: %m");
	}
	close(gpu_config);
}

/*
 * An access to the GPU's BARs costs far more than one to RAM, and tests read the whole GGTT again
 * and again. So the table's memory is also the BAR of an ivshmem device, which we move over
 * that part of BAR0 behind the kernel's back. QEMU gives an overlap to the newer mapping.
 */
static void lay_ram_over_ggtt(void)
{
	uint64_t address =
		gpu_bar(PCI_BASE_ADDRESS_0) + strtoull(boot_values(BOOT_GGTT_OFFSET)[0], NULL, 0);
	int ggtt = open(GGTT_DEVICE "/config", O_WRONLY | O_CLOEXEC);

	if (ggtt < 0 ||
	    pwrite(ggtt, &address, sizeof(address), PCI_BASE_ADDRESS_2) != sizeof(address))
		fail("cannot map the GGTT: %m");
	close(ggtt);
}

void write_setting(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0 || write(fd, value, strlen(value)) < 0)
		fail("cannot write \"%s\" to %s: %m", value, path);
	close(fd);
}

void start_gpu(void)
{
	const char *domain = boot_values(BOOT_IOMMU_DOMAIN)[0];

	restore_gpu();
	if (domain)
		write_setting(GPU_DEVICE "/iommu_group/type", domain);
	lay_ram_over_ggtt();
	load_modules(MODULE_DIR, BOOT_GPU_MODULE);
	if (access(GPU_DEVICE "/drm", F_OK) || access(GPU_DEVICE "/driver", F_OK))
		fail("i915 did not bind to the GPU");
}
