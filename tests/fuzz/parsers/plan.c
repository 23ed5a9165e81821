// SPDX-License-Identifier: MIT
/* Fuzzes the reader of plan.json. */
#include "tests/fuzz/parsers/fuzz.h"
#include "tools/runner/plan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autofree char *text = fuzzed_text(data, size);
	g_autoptr(json_object) json = NULL;
	unsigned int counts[JUDGEMENTS];
	g_autoptr(Plan) plan = NULL;
	GError *error = NULL;

	if (!text)
		return 0;
	json = json_parse(FUZZ_FILE, text, &error);
	if (json)
		plan = plan_new(json, "folder", &error);
	if (check_outcome(plan, &error)) {
		plan_count(plan, counts);
		g_assert(counts[JUDGED_NOT_RUN]);
	}
	return 0;
}
