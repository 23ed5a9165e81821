// SPDX-License-Identifier: MIT
/* Writes results.json as igt_runner does, with our facts added. */
#include <math.h>
#include <string.h>

#include "tools/common/error.h"
#include "tools/runner/output.h"
#include "tools/runner/records.h"

#define IGT_RESULTS_VERSION 10
#define RESULTS_FORMAT	    1
#define MS_PER_SECOND	    1000

static void set_time(json_object *object, const char *key, double start, double end)
{
	json_object *time = json_add_object(object, key);

	json_set_string(time, "__type__", "TimeAttribute");
	json_set_number(time, "start", start);
	json_set_number(time, "end", round(end * MS_PER_SECOND) / MS_PER_SECOND);
}

static void add_facts(json_object *root, const struct run *run)
{
	g_autofree char *driver = g_path_get_basename(run->target->i915 ?: "stock");
	json_object *facts = json_add_object(root, "gttcheck");
	unsigned int counts[JUDGEMENTS] = { 0 };

	run_count(run, counts);
	json_set_int(facts, "format", RESULTS_FORMAT);
	json_set_string(facts, "version", GTTCHECK_VERSION);
	json_set_string(facts, "platform", run->platform);
	json_set_string(facts, "device_id", run_fact(run, FACT_DEVICE_ID));
	json_set_string(facts, "kernel", run_fact(run, FACT_KERNEL));
	json_set_string(facts, "driver", driver);
	json_set_string(facts, "driver_sha256", run->driver_sha256);
	json_set_bool(facts, "iommu", run->target->iommu);
	json_set_bool(facts, "simulated", run->simulated);
	json_set_string(facts, "timing", run->target->timing);
	json_set_bool(facts, "invasive", run->target->invasive);
	json_set_bool(facts, "complete", !counts[JUDGED_NOT_RUN]);
}

static void add_test(json_object *tests, const struct run *run, const char *name)
{
	static const char *const keys[TRIAL_LOGS] = {
		[TRIAL_OUT] = "out",	     [TRIAL_ERR] = "err",
		[TRIAL_DMESG] = "dmesg",     [TRIAL_WARNINGS] = "dmesg-warnings",
		[TRIAL_CONSOLE] = "console",
	};
	struct expectation expectation = run_expectation(run, name);
	const struct trial *trial = run_trial(run, name);
	const char *result = trial_result_name(trial_result(trial));
	json_object *test = json_add_object(tests, name);

	json_set_string(test, "result", result);
	json_set_string(test, "claim", json_get_string(run->claims, name, NULL));
	if (expectation.result) {
		bool foretold = run_judge(run, name) == JUDGED_KNOWN_FAILURE;

		json_set_string(test, "expected", foretold ? result : expectation.result);
		json_set_string(test, "expected-because", expectation.reason);
	}
	set_time(test, "time", 0, trial->seconds);
	for (int log = 0; log < TRIAL_LOGS; log++)
		if (log <= TRIAL_DMESG || trial->logs[log]->len)
			json_set_string(test, keys[log], trial->logs[log]->str);
}

static void count_result(json_object *totals, const char *group, enum trial_result result)
{
	json_object *counts = json_member(totals, group, json_type_object);

	if (!counts) {
		counts = json_add_object(totals, group);
		for (int each = 0; each < TRIAL_RESULTS; each++)
			json_set_int(counts, trial_result_name(each), 0);
		json_set_int(counts, "abort", 0);
	}
	json_object_int_inc(json_object_object_get(counts, trial_result_name(result)), 1);
}

static void add_runtime(json_object *runtimes, const char *binary, double seconds)
{
	json_object *runtime = json_member(runtimes, binary, json_type_object) ?:
				       json_add_object(runtimes, binary);
	double so_far = json_get_number(json_member(runtime, "time", json_type_object), "end", 0);

	set_time(runtime, "time", 0, so_far + seconds);
}

static void add_tests(json_object *root, const struct run *run)
{
	g_autoptr(GPtrArray) names = run_result_names(run);
	json_object *tests = json_add_object(root, "tests");
	json_object *totals = json_add_object(root, "totals");
	json_object *runtimes = json_add_object(root, "runtimes");

	for (unsigned int i = 0; i < names->len; i++) {
		const char *name = names->pdata[i];
		g_autofree char *binary = g_strndup(name, strrchr(name, '@') - name);
		const struct trial *trial = run_trial(run, name);

		add_test(tests, run, name);
		count_result(totals, "", trial_result(trial));
		count_result(totals, "root", trial_result(trial));
		count_result(totals, binary, trial_result(trial));
		add_runtime(runtimes, binary, trial->seconds);
	}
}

bool output_save_results(const struct run *run, GError **error)
{
	g_autofree char *path = g_build_filename(run->folder, RESULTS_FILE, NULL);
	g_autoptr(json_object) root = json_object_new_object();

	if (g_mkdir_with_parents(run->folder, 0777))
		return fail_errno(error, "cannot make %s", run->folder);

	json_set_string(root, "__type__", "TestrunResult");
	json_set_int(root, "results_version", IGT_RESULTS_VERSION);
	json_set_string(root, "name", run->name);
	json_set_string(root, "uname", run_fact(run, FACT_UNAME) ?: "");
	set_time(root, "time_elapsed", run->ledger->first_time, run->ledger->last_time);
	add_facts(root, run);
	add_tests(root, run);
	return json_save(path, root, error);
}
