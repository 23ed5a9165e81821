// SPDX-License-Identifier: MIT
/* Judges the runs of a fault, and keeps the judgements. */

#include "tools/faults/score.h"

#include <string.h>

#include "tools/common/error.h"
#include "tools/runner/trial.h"

#define FORMAT 1

static const char *const fate_names[FATE_COUNT] = {
	[FATE_UNTRIED] = "untried",	      [FATE_SURVIVED] = "survived",
	[FATE_UNOBSERVABLE] = "unobservable", [FATE_CRASHED] = "crashed",
	[FATE_NOT_LOADED] = "not-loaded",     [FATE_CAUGHT] = "caught",
};

const char *fate_name(enum fate fate)
{
	return fate_names[fate];
}

json_object *score_new(const char *version)
{
	json_object *score = json_object_new_object();

	json_set_int(score, "format", FORMAT);
	json_set_string(score, "driver", version);
	json_add_object(score, "clean");
	json_add_object(score, "faults");
	return score;
}

json_object *score_load(const char *path, const char *version, GError **error)
{
	g_autoptr(json_object) score = json_load(path, error);

	if (!score)
		return NULL;

	if (json_get_number(score, "format", 0) != FORMAT ||
	    !json_member(score, "clean", json_type_object) ||
	    !json_member(score, "faults", json_type_object)) {
		fail_input(error, "%s is not a table of faults in format %d", path, FORMAT);
		return NULL;
	}
	if (!g_str_equal(json_get_string(score, "driver", ""), version)) {
		fail_input(error, "%s is about another version of the driver than %s", path,
			   version);
		return NULL;
	}
	return g_steal_pointer(&score);
}

static const char *result_of(json_object *tests, const char *subtest)
{
	return json_get_string(json_member(tests, subtest, json_type_object), "result", "notrun");
}

void score_add_clean(json_object *score, const struct fault *fault, json_object *tests)
{
	json_object *clean = json_member(score, "clean", json_type_object);
	g_autofree char *guest = fault_guest(fault);
	json_object *results = json_member(clean, guest, json_type_object);
	struct json_object_iter test;

	if (!results)
		results = json_add_object(clean, guest);

	json_object_object_foreachC(tests, test)
		json_set_string(results, test.key, result_of(tests, test.key));
}

const char *score_clean_result(json_object *score, const struct fault *fault, const char *subtest)
{
	json_object *clean = json_member(score, "clean", json_type_object);
	g_autofree char *guest = fault_guest(fault);

	return json_get_string(json_member(clean, guest, json_type_object), subtest, "notrun");
}

json_object *fate_record_new(const struct fault *fault)
{
	json_object *record = json_object_new_object();
	g_autofree char *digest = fault_digest(fault);

	json_set_string(record, "digest", digest);
	json_set_string(record, "verdict", fate_name(FATE_UNTRIED));
	json_set_bool(record, "whole_suite", false);
	json_add_object(record, "caught_by");
	return record;
}

static enum fate recorded_fate(json_object *record)
{
	const char *name = json_get_string(record, "verdict", "");

	for (enum fate fate = 0; fate < FATE_COUNT; fate++) {
		if (g_str_equal(name, fate_name(fate)))
			return fate;
	}
	return FATE_UNTRIED;
}

enum fate fate_of_record(json_object *record, const struct fault *fault)
{
	enum fate fate = recorded_fate(record);

	return fate == FATE_SURVIVED && fault->unobservable ? FATE_UNOBSERVABLE : fate;
}

/* A skip is no alarm: nobody who reads the summary of a run would look into it. */
static enum fate fate_of_result(const char *result)
{
	if (g_str_equal(result, "fail") || g_str_equal(result, "dmesg-fail"))
		return FATE_CAUGHT;
	if (g_str_equal(result, "pass") || g_str_equal(result, "skip"))
		return FATE_SURVIVED;
	return FATE_CRASHED;
}

static void add_catch(json_object *record, const char *subtest, json_object *tests)
{
	const char *err = json_get_string(json_member(tests, subtest, json_type_object), "err", "");
	g_autofree char *first_line = g_strndup(err, strcspn(err, "\n"));

	json_set_string(json_member(record, "caught_by", json_type_object), subtest, first_line);
}

void fate_record_add_run(json_object *record, GPtrArray *subtests, json_object *tests)
{
	enum fate fate = recorded_fate(record);
	bool started = false;

	for (unsigned int i = 0; i < subtests->len; i++) {
		const char *result = result_of(tests, subtests->pdata[i]);

		started |= !g_str_equal(result, "notrun");
		fate = MAX(fate, fate_of_result(result));
		if (fate_of_result(result) == FATE_CAUGHT)
			add_catch(record, subtests->pdata[i], tests);
	}
	if (json_member(tests, NAME_OF_BOOT, json_type_object) ||
	    json_member(tests, NAME_OF_BETWEEN, json_type_object))
		fate = MAX(fate, FATE_CRASHED);
	if (!started)
		fate = MAX(fate, FATE_NOT_LOADED);

	json_set_string(record, "verdict", fate_name(fate));
}

void score_add_record(json_object *score, const struct fault *fault, json_object *record)
{
	json_object_object_add(json_member(score, "faults", json_type_object), fault->name, record);
}

json_object *score_record(json_object *score, const struct fault *fault)
{
	json_object *records = json_member(score, "faults", json_type_object);
	json_object *record = json_member(records, fault->name, json_type_object);
	g_autofree char *digest = fault_digest(fault);

	return g_str_equal(json_get_string(record, "digest", ""), digest) ? record : NULL;
}
