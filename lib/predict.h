/* SPDX-License-Identifier: MIT */
/*
 * A model of i915's binding rules. It takes from the driver only the address that it chose, and
 * says which tables must then map the object. Start a binding with gtt_binding_of(bo, 0).
 */
#pragma once

#include "lib/expect.h"

/* @bo has just been in an execbuffer, with its present flags. */
void gtt_predict_exec(struct gtt_binding *binding, const struct gtt_bo *bo);

/* @bo has just been through gtt_bo_fault_in(). */
void gtt_predict_fault(struct gtt_binding *binding, const struct gtt_bo *bo);

/* @bo has just been through gtt_bo_set_cache(). */
void gtt_predict_cache(struct gtt_binding *binding, const struct gtt_bo *bo);

/* Execbuffer has just placed another object, @intruder, in the same address space. */
void gtt_predict_intrusion(struct gtt_binding *binding, const struct gtt_bo *intruder);

/* The object has left both tables. */
void gtt_predict_unbound(struct gtt_binding *binding);
