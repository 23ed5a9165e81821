/* SPDX-License-Identifier: MIT */
/* The calls that errors.c, exhaustion.c and locks.c make fail. */
#pragma once

#include "lib/gtt.h"

#define CALLS(...) ((const struct gtt_call *const[]){ __VA_ARGS__, NULL })
#define COPIES	   CALLS(&file_pwrite, &bound_pwrite, &aperture_pwrite, &paged_pwrite, &plain_pread)

#define for_each_call(calls, call) \
	for (const struct gtt_call *const *rest_ = (calls), *(call); ((call) = *rest_); rest_++)

/* failing.c. Try each of @calls, or a flip, with a failure at each of its chances in turn. */
void fail_each(struct gtt_device *dev, enum gtt_failure kind, const struct gtt_call *const *calls);
void fail_each_in_flip(struct gtt_device *dev, enum gtt_failure kind);

/* One such try. Returns whether the call has come to its @nth chance. */
bool fail_once(const struct gtt_trial *trial, enum gtt_failure kind, unsigned int nth,
	       const struct gtt_call *call);

/* execbuffer.c */
extern const struct gtt_call binding_execbuffer, evicting_execbuffer, fenced_execbuffer;
extern const struct gtt_call lone_execbuffer, userptr_execbuffer, present_userptr_execbuffer;
extern const struct gtt_call first_execbuffer, parsed_execbuffer, faulting_execbuffer;
extern const struct gtt_call repacking_execbuffer; /* only for a client that is alone */

/* Run the subject across the seam. */
void bind_subject(struct gtt_scene *scene);

/* access.c */
extern const struct gtt_call aperture_fault, view_fault, cpu_fault;
extern const struct gtt_call file_pwrite, bound_pwrite, aperture_pwrite, paged_pwrite, plain_pread;
extern const struct gtt_call debugger_read, access_start, access_end;
extern const struct gtt_call domain_change, caching_change, tiling_change;

/* creation.c */
extern const struct gtt_call object_creation, placed_creation, userptr_creation;
extern const struct gtt_call offset_creation, mapping_creation;
extern const struct gtt_call context_creation, client_creation, space_creation, dma_buf_creation;
