// SPDX-License-Identifier: MIT
/* A guest that starts from a snapshot is as good as one that boots. */
#include "tests/system/support/support.h"
#include "tools/common/paths.h"

#define OWN_SNAPSHOTS "XDG_CACHE_HOME=$PWD/cache "

/* The log of a boot has times to the microsecond, so two boots never give the same. */
#define WHICH_BOOT "gttcheck exec -- sh -c 'dmesg | grep \"Run /init\"' </dev/null"

static void share_all_but_snapshots(void)
{
	run_expecting(0,
		      "gttcheck exec true </dev/null && mkdir -p cache/gttcheck && "
		      "ln -s '%s'/kernels '%s'/builds cache/gttcheck",
		      path_of(PATH_CACHE), path_of(PATH_CACHE));
}

static char *output_of(const char *command)
{
	return g_strdup(run_expecting(0, OWN_SNAPSHOTS "%s", command)->out);
}

SYSTEM_TEST(later_guests_go_on_from_the_first_boot)
{
	const char *identity = "gttcheck exec -- cat /proc/sys/kernel/random/boot_id </dev/null";
	g_autofree char *first = NULL, *first_identity = NULL;

	share_all_but_snapshots();
	first = output_of(WHICH_BOOT);
	assert_contains(first, "Run /init");
	assert_string_equal(run_expecting(0, OWN_SNAPSHOTS WHICH_BOOT)->out, first);
	assert_lacks(run_expecting(0, OWN_SNAPSHOTS "GTTCHECK_COLD_BOOT=1 " WHICH_BOOT)->out,
		     first);

	first_identity = output_of(identity);
	assert_lacks(run_expecting(0, OWN_SNAPSHOTS "%s", identity)->out, first_identity);
	run_expecting(0, OWN_SNAPSHOTS
		      "gttcheck exec -- sh -c \"test \\$(date +%%s) -ge $(date +%%s)\"");

	/* Neither the driver nor the host's files are part of it. */
	run_expecting(0,
		      "gttcheck exec -- sh -c 'cat /lib/modules/*/i915.ko' >i915.ko </dev/null && "
		      "printf changed >>i915.ko");
	assert_string_equal(
		run_expecting(0, OWN_SNAPSHOTS
			      "gttcheck exec --i915 i915.ko -- sh -c "
			      "'cmp i915.ko /lib/modules/*/i915.ko && dmesg | grep \"Run /init\"'")
			->out,
		first);

	run_expecting(0, "truncate -s -1 cache/gttcheck/snapshots/*/machine");
	assert_contains(run_expecting(0, OWN_SNAPSHOTS WHICH_BOOT)->err, "is damaged");
	assert_string_equal(run_expecting(0, OWN_SNAPSHOTS WHICH_BOOT)->err, "");
}
