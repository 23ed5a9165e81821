/* SPDX-License-Identifier: MIT */
/* faults.json: how the clean driver and each fault fared. docs/faults.md describes the format. */
#pragma once

#include "tools/common/json.h"
#include "tools/faults/fault.h"

/* In the order in which one result overrides another. */
enum fate {
	FATE_UNTRIED,
	FATE_SURVIVED,
	FATE_UNOBSERVABLE, /* survived, and the list says why it must */
	FATE_CRASHED,	   /* no subtest failed, but one hung or warned, or the guest died */
	FATE_NOT_LOADED,
	FATE_CAUGHT, /* a subtest that passes on the clean driver failed a check */
	FATE_COUNT,
};

const char *fate_name(enum fate fate);

/* Returns an empty score for the driver of the Debian version @version. */
json_object *score_new(const char *version);

/* Loads a score, which must be of the same @version. */
json_object *score_load(const char *path, const char *version, GError **error);

/* Notes the results in @tests, from a run of the clean driver in the guest that @fault needs. */
void score_add_clean(json_object *score, const struct fault *fault, json_object *tests);

/* Returns the result of @subtest on the clean driver in that guest, or "notrun". */
const char *score_clean_result(json_object *score, const struct fault *fault, const char *subtest);

/* Returns a record of @fault that has seen no run yet. */
json_object *fate_record_new(const struct fault *fault);

/*
 * Adds a run to @record. @subtests are the names that it was to run, all of which pass on the
 * clean driver, and @tests its results.
 */
void fate_record_add_run(json_object *record, GPtrArray *subtests, json_object *tests);

/* Stores @record, which the score then owns. */
void score_add_record(json_object *score, const struct fault *fault, json_object *record);

/* Returns the record of @fault; NULL if there is none, or the fault has changed since. */
json_object *score_record(json_object *score, const struct fault *fault);

/* Returns what became of @fault according to @record, which may be NULL. */
enum fate fate_of_record(json_object *record, const struct fault *fault);
