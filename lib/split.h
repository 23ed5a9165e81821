/* SPDX-License-Identifier: MIT */
/*
 * An address at which the two tables lead to different pages. Only there does an access show which
 * table it went through. The PPGTT leads to an object. The GGTT leads to its scratch page on
 * Gen6/7, and to a second object on Gen8.
 */
#pragma once

#include "lib/batch.h"

struct gtt_split {
	struct gtt_device *dev;
	uint64_t address;
	struct gtt_bo *bo[GTT_TABLE_COUNT]; /* NULL for the scratch page */
};

/* Bind @bo, which must be new, and hold it at its address. */
struct gtt_split gtt_split_create(struct gtt_device *dev, struct gtt_bo *bo);

/* The place for a command of @batch to reach one side. */
struct gtt_place gtt_split_place(const struct gtt_split *split, struct gtt_batch *batch,
				 enum gtt_table table, uint64_t offset);

/* A dword in the first page of one side. */
uint32_t gtt_split_read(const struct gtt_split *split, enum gtt_table table, uint64_t offset);

/* Write to the first page of one side. For the scratch page this takes a privileged batch. */
void gtt_split_write(const struct gtt_split *split, enum gtt_table table, uint64_t offset,
		     const uint32_t *dwords, size_t count);
