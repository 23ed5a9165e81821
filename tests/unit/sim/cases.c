// SPDX-License-Identifier: MIT
/* Turns a table of cases into cmocka tests. */
#include <stdio.h>
#include <string.h>

#include "tests/unit/sim/cases.h"

#define MAX_TESTS 256

struct instance {
	const struct rig_case *rig_case;
	const struct platform *platform;
	char name[100];
};

static void run_instance(void **state)
{
	const struct instance *instance = *state;
	struct rig *rig = rig_create(instance->platform, "noise_pct=0");

	instance->rig_case->run(rig);
	assert_string_equal(rig->log, "");
	rig_destroy(rig);
}

int run_cases(const struct rig_case *cases, size_t count)
{
	static struct instance instances[MAX_TESTS];
	static struct CMUnitTest tests[MAX_TESTS];
	size_t n = 0;

	for (const struct rig_case *rig_case = cases; rig_case < cases + count; rig_case++) {
		for (const struct platform *platform = platforms; platform->name; platform++) {
			if (!(rig_case->families & BIT(platform->family)))
				continue;
			if (n == MAX_TESTS)
				return -1;
			instances[n] = (struct instance){ rig_case, platform };
			snprintf(instances[n].name, sizeof(instances[n].name), "%s on %s",
				 rig_case->name, platform->name);
			tests[n] = (struct CMUnitTest){ instances[n].name, run_instance,
							.initial_state = &instances[n] };
			n++;
		}
	}
	return _cmocka_run_group_tests("sim", tests, n, NULL, NULL);
}

void assert_logged(struct rig *rig, const char *text)
{
	if (!strstr(rig->log, text))
		fail_msg("the log lacks '%s':\n%s", text, rig->log);
	rig->log[0] = '\0';
}
