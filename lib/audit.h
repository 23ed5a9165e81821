/* SPDX-License-Identifier: MIT */
/*
 * Comparing all of both tables with a prediction. The test predicts its own objects. Everything
 * else must be scratch or a page that was there before the test began; such pages may move, as the
 * driver evicts and binds its own objects. Beside other clients, it may also be any page but ours.
 */
#pragma once

#include "lib/expect.h"
#include "lib/snapshot.h"

struct gtt_audit {
	struct gtt_device *dev;
	struct gtt_snapshot *before[GTT_TABLE_COUNT];
	struct gtt_page_set known_pages;
};

/* Use every engine once, so that the driver has bound what it needs, then copy the tables. */
struct gtt_audit *gtt_audit_begin(struct gtt_device *dev);
void gtt_audit_end(struct gtt_audit *audit);

/* @bindings lists every marked object of the test that is open, whether it is bound or not. */
#define gtt_audit_check(audit, bindings, count) gtt_audit_check_at(GTT_HERE, audit, bindings, count)
void gtt_audit_check_at(struct gtt_site site, const struct gtt_audit *audit,
			const struct gtt_binding *bindings, size_t count);
