/* SPDX-License-Identifier: MIT */
/* Runs subtests on a given driver through `gttcheck run`, exactly as a user would. */
#pragma once

#include "tools/common/json.h"
#include "tools/faults/fault.h"

struct suite_limits {
	int timeout;	/* seconds for each subtest */
	bool fail_fast; /* the first bad result ends the run */
};

/*
 * Boots the guest that @fault needs with the driver @module and runs @subtests, an array of
 * names. The run's files go to @folder, in place of what is
 * there.
 *
 * Returns the "tests" object of its results.json, which is empty if the guest did not come up.
 * @messages gets what the run printed on stderr.
 */
json_object *suite_run(const struct fault *fault, const char *module, GPtrArray *subtests,
		       struct suite_limits limits, const char *folder, char **messages,
		       GError **error);
