/* SPDX-License-Identifier: MIT */
/*
 * The probe module's files, which docs/probe.md describes. Every function but gtt_probe_problem()
 * skips if the module cannot be had.
 */
#pragma once

#include "lib/platform.h"

#define GTT_PROBE_DIR "/sys/kernel/debug/gttcheck"

enum gtt_probe_file {
	GTT_PROBE_GGTT,		/* the global table */
	GTT_PROBE_PD,		/* Gen6/7: the 512 PDEs */
	GTT_PROBE_PPGTT,	/* Gen6/7: the PTEs of all 512 page tables */
	GTT_PROBE_MEMORY,	/* system memory, by DMA address */
	GTT_PROBE_MMIO,		/* registers */
	GTT_PROBE_APERTURE,	/* by CPU address: the GGTT address that a GTT mapping leads to */
	GTT_PROBE_GGTT_SUMMARY, /* for each page of the table, the qword that fills it, or ~0 */
	GTT_PROBE_PPGTT_SUMMARY,
	GTT_PROBE_MEMORY_TYPE, /* by CPU address: "WB", "WC", "UC" or "WT" */
	GTT_PROBE_FILE_COUNT,
};

/* Load the module if need be. Returns NULL if it works, or else why not and how to get it. */
const char *gtt_probe_problem(void);

int __gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes);
void gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes);

/* Internal. Open a file that not every kernel can serve; or skip, saying @what_it_needs. */
int gtt_probe_open_hooked(const char *name, const char *what_it_needs);

/* Whether a DMA address leads to system memory, through the IOMMU if one translates. */
bool gtt_is_memory(uint64_t dma_address);

/* A number from the "info" file: "aperture_bytes", "stolen_base", "iommu_translates"... */
uint64_t gtt_probe_info(const char *key);

uint32_t gtt_register(uint32_t offset);
uint64_t gtt_register64(uint32_t offset);

/*
 * Have the driver start this process's batch at @address privileged, from @global_address in the
 * GGTT, until gtt_probe_drop_privilege(). gtt_batch_submit() does this for GTT_EXEC_PRIVILEGED.
 */
void gtt_probe_grant_privilege(uint64_t address, uint64_t global_address);
void gtt_probe_drop_privilege(void);

/*
 * Until then, withhold it unless a GTT @mapping still leads to @global_address once the driver
 * holds the batch's objects; and how often that has happened. gtt_bo_guard_global() uses this.
 */
void gtt_probe_limit_privilege(const volatile void *mapping, uint64_t global_address);
unsigned int gtt_probe_refusals(void);

/* NULL if the probe can grant privilege, or else why not. */
const char *gtt_privilege_problem(void);

/*
 * Override the PPGTT caching policy, which the GPU should be idle for. It lasts until
 * gtt_ecochk_restore() or the end of the process, and keeps the GPU awake.
 */
void gtt_ecochk_override(const struct gtt_ecochk_mode *mode);
void gtt_ecochk_restore(void);
