/* SPDX-License-Identifier: MIT */
/* Buffer objects, and the marks by which a PTE is shown to lead to one of their pages. */
#pragma once

#include "lib/device.h"
#include "lib/entry.h"

#define GTT_NO_ADDRESS UINT64_MAX

/* The end of each page of a marked object. Tests keep their own data before it. */
struct gtt_mark {
	uint64_t object; /* unique among all processes, and never 0 */
	uint32_t page;
	uint32_t magic;
};

#define GTT_MARK_OFFSET (GTT_PAGE - sizeof(struct gtt_mark))

/* Enough of an object number to tell objects apart in a message. */
#define GTT_SHORT_ID(id) ((id) >> 48)

struct gtt_bo {
	struct gtt_device *dev;
	uint32_t handle;
	uint64_t size;
	uint64_t id; /* the object number in its marks; 0 if it has none */
	enum gtt_cache cache;
	bool read_only;

	/* Where the latest execbuffer had it, or GTT_NO_ADDRESS. */
	uint64_t address;
	/* Where gtt_bo_fault_in() found it in the GGTT, or GTT_NO_ADDRESS. */
	uint64_t global_address;

	/* What every execbuffer asks for it. */
	uint64_t exec_flags;
	uint64_t alignment;
	uint64_t padded_size;

	/* Internal. */
	void *cpu_map;
	void *aperture_map;
	bool is_userptr;
};

struct gtt_bo *gtt_bo_create(struct gtt_device *dev, uint64_t size);

/* A new object with a mark in each page. Marking binds nothing. */
struct gtt_bo *gtt_bo_create_marked(struct gtt_device *dev, uint64_t size);

/* An object made of the caller's pages. @flags are I915_USERPTR_*. */
int __gtt_bo_create_userptr(struct gtt_device *dev, void *memory, uint64_t size, uint32_t flags,
			    struct gtt_bo **bo);
struct gtt_bo *gtt_bo_create_marked_userptr(struct gtt_device *dev, void *memory, uint64_t size,
					    uint32_t flags);

/* The same object, by way of a dma-buf, as another client's. */
struct gtt_bo *gtt_bo_share(const struct gtt_bo *bo, struct gtt_device *client);

/* A new descriptor of a dma-buf for it; and an object for a dma-buf, of any driver. */
int gtt_bo_export(const struct gtt_bo *bo);
struct gtt_bo *gtt_bo_import(struct gtt_device *dev, int dma_buf);

/*
 * A marked object that page faults bind only in views of GTT_VIEW_PAGES. On Gen6/7 it has @pages
 * and lies beyond the aperture; on Gen8 it is larger than that by half the aperture.
 */
#define GTT_VIEW_PAGES UINT64_C(256) /* rounded up to whole tile rows */
struct gtt_bo *gtt_bo_create_unmappable(struct gtt_device *dev, uint64_t pages);

/* Close and free it. The driver unbinds it later; gtt_settle() waits for that. */
void gtt_bo_close(struct gtt_bo *bo);

void gtt_bo_mark(struct gtt_bo *bo);

/* The mark in the page at a DMA address: 0, -ENOENT if it has none, or -ENXIO if it is not RAM. */
int gtt_mark_at(uint64_t dma_address, struct gtt_mark *mark);
bool gtt_is_marked_as(uint64_t dma_address, uint64_t id);

/* Give an object a new number, and put its marks in a @copy of its contents, with no flush. */
void gtt_bo_mark_copy(struct gtt_bo *bo, void *copy);

/* Have execbuffer put it at @address, and nowhere else. */
void gtt_bo_place(struct gtt_bo *bo, uint64_t address);

/* Its address in a table: one for both on Gen6/7, and unrelated ones on Gen8. */
uint64_t gtt_bo_address(const struct gtt_bo *bo, enum gtt_table table);

/* GTT_CACHE_WT asks for the display's level, which is GTT_CACHE_NONE without eDRAM. */
void gtt_bo_set_cache(struct gtt_bo *bo, enum gtt_cache cache);

/* Change to or from uncached. On every platform that unbinds it, and keeps its pages. */
void gtt_bo_toggle_cache(struct gtt_bo *bo);

/* @tiling is an I915_TILING_*. */
void gtt_bo_set_tiling(struct gtt_bo *bo, uint32_t tiling, uint32_t stride);

/* Move it to one of the CPU's domains, I915_GEM_DOMAIN_{CPU,GTT,WC}. */
void gtt_bo_set_domain(struct gtt_bo *bo, uint32_t domain, bool write);

int __gtt_bo_pwrite(struct gtt_bo *bo, uint64_t offset, const void *data, uint64_t bytes);
int __gtt_bo_pread(struct gtt_bo *bo, uint64_t offset, void *data, uint64_t bytes);
void gtt_bo_pwrite(struct gtt_bo *bo, uint64_t offset, const void *data, uint64_t bytes);
void gtt_bo_pread(struct gtt_bo *bo, uint64_t offset, void *data, uint64_t bytes);

/* Wait until the GPU has done with it. */
void gtt_bo_wait(struct gtt_bo *bo);

/* A write-back CPU mapping, which involves no table. Flush what the GPU must see or has written. */
void *gtt_bo_map(struct gtt_bo *bo);
void gtt_bo_flush(struct gtt_bo *bo, uint64_t offset, uint64_t bytes);

/* One dword through that mapping, coherent with the GPU at every cache level. */
uint32_t gtt_bo_read(struct gtt_bo *bo, uint64_t offset);
void gtt_bo_write(struct gtt_bo *bo, uint64_t offset, uint32_t value);

/* A new mapping of kind I915_MMAP_OFFSET_*, for the caller to unmap. */
void *gtt_bo_mmap(struct gtt_bo *bo, uint64_t kind);

/* The offset at which mmap() of the device gives such a mapping. */
uint64_t gtt_bo_mmap_offset(struct gtt_bo *bo, uint64_t kind);

/* A new mapping of its file, by the old GEM_MMAP. The driver takes no part in page faults there. */
void *gtt_bo_mmap_file(struct gtt_bo *bo);

/* A dword of its GTT mapping. Touching it binds the object, or a view of it, in the GGTT. */
volatile uint32_t *gtt_bo_aperture(struct gtt_bo *bo, uint64_t offset);

/* Wait until writes through the GTT mapping, which the chipset may hold back, are in memory. */
void gtt_bo_flush_aperture(struct gtt_bo *bo);

/* The GGTT address that its GTT mapping now leads to at @offset, or GTT_NO_ADDRESS. */
uint64_t gtt_bo_aperture_address(struct gtt_bo *bo, uint64_t offset);

/* The same for an address in any GTT mapping. */
uint64_t gtt_aperture_address(const volatile void *address);

/* Write any dword there from a system call, where a refused page fault is -EFAULT, not a signal. */
int __gtt_scribble(volatile void *address);

/* Bind it in the GGTT alone, by touching its GTT mapping, and note the address. Needs the probe. */
void gtt_bo_fault_in(struct gtt_bo *bo);

/*
 * Gen8: nothing holds that address, so let privileged batches start only while the object is there.
 * They must also use the object, which holds its pages.
 */
void gtt_bo_guard_global(struct gtt_bo *bo);

/* Whether the aperture may be used on it: without an LLC, not on snooped pages. */
bool gtt_bo_can_fault_in(const struct gtt_bo *bo);

/* Fault it in if that can be done; or else call gtt_not_checked(), and return false. */
bool gtt_bo_try_fault_in(struct gtt_bo *bo);
