/* SPDX-License-Identifier: MIT */
/* What the actors of a race share. */
#pragma once

#include "tests/actors/actors.h"

#define STRIDE	     (2 * GTT_TILE_ROW_BYTES)
#define OBJECT_BYTES (8 * GTT_PAGE)

/* Each actor has a place of its own in the subject. Only the second depends on the fence. */
#define PLAIN_PLACE  0
#define TILED_PLACE  STRIDE
#define ENGINE_PLACE (4 * GTT_PAGE)
#define PWRITE_PLACE (5 * GTT_PAGE)
#define FAULT_PLACE  (6 * GTT_PAGE)
#define TWIN_PLACE   (7 * GTT_PAGE)

extern struct gtt_device *client;
extern uint64_t hole; /* two page tables of Gen6 that nothing is bound in */

/* These are new in each round. The subject is tiled, faulted in and bound for the client. */
extern struct gtt_device context;
extern struct gtt_bo *subject;
extern bool is_doomed; /* an actor takes one of the two away, so the others' calls may fail */
extern uint64_t mapping_place;
extern uint32_t value; /* what the actors write */

void close_context(void);
void unmap_subject(void);
void close_subject(void);

/* A call has succeeded, or else has found the subject or the context gone. */
void check_result(int result, const char *call);
