// SPDX-License-Identifier: MIT
/*
 * On Gen6/7 an object has one address, and its bindings there add up until it loses that address.
 * On Gen8 the two tables have nothing to do with each other.
 */
#include "lib/predict.h"

static bool has_one_address(const struct gtt_bo *bo)
{
	return bo->dev->ppgtt_type != GTT_PPGTT_FULL;
}

void gtt_predict_unbound(struct gtt_binding *binding)
{
	binding->address[GTT_GLOBAL] = GTT_NO_ADDRESS;
	binding->address[GTT_PPGTT] = GTT_NO_ADDRESS;
	binding->has_view = false;
}

static void add(struct gtt_binding *binding, const struct gtt_bo *bo, enum gtt_table table,
		uint64_t address)
{
	enum gtt_table other = table == GTT_GLOBAL ? GTT_PPGTT : GTT_GLOBAL;

	if (has_one_address(bo) && binding->address[other] != address)
		binding->address[other] = GTT_NO_ADDRESS;
	binding->address[table] = address;
}

void gtt_predict_exec(struct gtt_binding *binding, const struct gtt_bo *bo)
{
	add(binding, bo, bo->dev->exec_table, bo->address);
	if (bo->exec_flags & EXEC_OBJECT_NEEDS_GTT)
		add(binding, bo, GTT_GLOBAL, bo->address);
}

void gtt_predict_fault(struct gtt_binding *binding, const struct gtt_bo *bo)
{
	uint64_t bound_at = binding->address[bo->dev->exec_table];
	bool bound_elsewhere =
		has_one_address(bo) && bound_at != GTT_NO_ADDRESS && bound_at != bo->global_address;

	if (bound_elsewhere || (binding->has_view && binding->view_address == bo->global_address)) {
		binding->has_view = true;
		binding->view_address = bo->global_address;
	} else {
		add(binding, bo, GTT_GLOBAL, bo->global_address);
	}
}

void gtt_predict_cache(struct gtt_binding *binding, const struct gtt_bo *bo)
{
	if (binding->cache != bo->cache)
		gtt_predict_unbound(binding);
	binding->cache = bo->cache;
}

void gtt_predict_intrusion(struct gtt_binding *binding, const struct gtt_bo *intruder)
{
	uint64_t size = intruder->padded_size ? intruder->padded_size : intruder->size;

	for (enum gtt_table table = 0; table < GTT_TABLE_COUNT; table++) {
		uint64_t start = binding->address[table];

		if (start != GTT_NO_ADDRESS && (table == GTT_PPGTT || has_one_address(intruder)) &&
		    start < intruder->address + size &&
		    intruder->address < start + binding->pages * GTT_PAGE)
			binding->address[table] = GTT_NO_ADDRESS;
	}
}
