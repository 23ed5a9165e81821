/* SPDX-License-Identifier: MIT */
/*
 * The model as a PCI device. This is all that an attachment to a virtual machine sees of it: the
 * calls below go in, and struct gpu_host comes out. The model does no I/O and reads no clock.
 */
#pragma once

#include "sim/model/assumptions.h"
#include "sim/model/platform.h"
#include "sim/model/timing.h"

#define GPU_PCI_DEVFN	(2 << 3) /* 00:02.0 */
#define APERTURE_BYTES	(256 * MIB)
#define STOLEN_BASE	0x10000000u
#define STOLEN_BYTES	(32 * MIB)
#define MAX_RAM_REGIONS 8

enum bar {
	BAR_REGISTERS = 0,
	BAR_APERTURE = 2,
};

/* Running totals of what the driver has asked of the device. */
struct counters {
	u64 register_reads;
	u64 register_writes;
	u64 ring_dwords;
	u64 tlb_invalidations;
	u64 table_walks;
};

struct gpu_host {
	void *context;

	/* Delivers an MSI. */
	void (*interrupt)(void *context, u32 address, u32 data);

	/* Shows one line about something that the model refuses or does not know. */
	void (*log)(void *context, const char *line);

	/* Optional: an MI_NOOP has written @id to NOPID. */
	void (*marker)(void *context, u32 id, const struct counters *counters);

	/* Optional: the address of VT-d's root table, or 0 while it does not translate. */
	u64 (*vtd_root)(void *context);

	/* Needed with vtd_root: VT-d has refused an access to DMA @address. */
	void (*vtd_fault)(void *context, u64 address);

	/*
	 * Optional. hold() says that the CPU making this access may be starting on an update of the
	 * planes, and is_held() whether any such CPU has had its interrupts off ever since.
	 */
	void (*hold)(void *context);
	bool (*is_held)(void *context);

	struct assumptions assume;

	/* Also log page faults, refusals of privilege, and registers that are not modelled. */
	bool trace;
};

/* A page-aligned range of the guest's RAM, mapped in this process. */
struct ram_region {
	u64 address;
	u64 bytes;
	u8 *mapping;
};

/* Powers on a GPU whose global table is @ggtt, of platform->ggtt_bytes. NULL if out of memory. */
struct gpu *gpu_create(const struct platform *platform, const struct timing *timing, void *ggtt,
		       const struct gpu_host *host);

void gpu_destroy(struct gpu *gpu);

/* Resets the whole device, configuration space included, as a reset of the machine does. */
void gpu_reset(struct gpu *gpu);

/* Replaces the map of RAM. At most MAX_RAM_REGIONS. */
void gpu_set_ram(struct gpu *gpu, const struct ram_region *regions, unsigned int count);

/* Tells the model the time, which never goes back, ahead of an access or gpu_run(). */
void gpu_set_time(struct gpu *gpu, u64 now_ns);

/* Accesses of 1, 2 or 4 bytes to configuration space. */
u32 gpu_config_read(struct gpu *gpu, u32 offset, unsigned int bytes);
void gpu_config_write(struct gpu *gpu, u32 offset, unsigned int bytes, u32 value);

/* The physical address that the guest has given to @bar. */
u32 gpu_bar_address(const struct gpu *gpu, enum bar bar);

/* Accesses of 1 to 8 bytes at a physical address within either BAR. */
u64 gpu_bar_read(struct gpu *gpu, u64 address, unsigned int bytes);
void gpu_bar_write(struct gpu *gpu, u64 address, unsigned int bytes, u64 value);

/*
 * Runs the engines and the display for a bounded slice, and sends any interrupt that is due. Call
 * it after each access. Returns the time at which to call it again at the latest, or NEVER.
 */
u64 gpu_run(struct gpu *gpu);

/* The same, but the engines stand still. */
u64 gpu_tick(struct gpu *gpu);

/* How long work that takes @ns at the highest frequency takes at the present one. */
u64 gpu_stretch(const struct gpu *gpu, u64 ns);
