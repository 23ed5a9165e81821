/* SPDX-License-Identifier: MIT */
/* The calls that errors.c makes fail. */
#pragma once

#include "lib/gtt.h"

/* execbuffer.c */
extern const struct gtt_call binding_execbuffer, evicting_execbuffer, fenced_execbuffer;
extern const struct gtt_call userptr_execbuffer, present_userptr_execbuffer;
extern const struct gtt_call first_execbuffer, parsed_execbuffer;

/* Run the subject across the seam. */
void bind_subject(struct gtt_scene *scene);

/* access.c */
extern const struct gtt_call aperture_fault, view_fault, cpu_fault;
extern const struct gtt_call file_pwrite, bound_pwrite, aperture_pwrite, paged_pwrite, plain_pread;
extern const struct gtt_call domain_change, caching_change, tiling_change;

/* creation.c */
extern const struct gtt_call object_creation, userptr_creation, offset_creation, mapping_creation;
extern const struct gtt_call context_creation, client_creation, space_creation, dma_buf_creation;
