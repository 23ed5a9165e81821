// SPDX-License-Identifier: MIT
/* Whatever keeps a guest from running gets one message that names the cause, and exit code 125. */
#include <signal.h>

#include "tests/system/support/support.h"
#include "tools/common/error.h"
#include "tools/kernels/kbuild.h"
#include "tools/kernels/kernel.h"

static void assert_unable(const char *command, const char *cause)
{
	assert_contains(run_expecting(EXIT_UNABLE, "%s", command)->err, cause);
	assert_no_process_left();
}

SYSTEM_TEST(qemu_is_missing_or_unfit)
{
	run_expecting(0, "ln -s \"$(command -v gttcheck)\" .");
	assert_unable("PATH=$PWD gttcheck exec true", "install the package qemu-system-x86");

	write_text("qemu-system-x86_64",
		   "#!/bin/sh\n/usr/bin/qemu-system-x86_64 \"$@\" | grep -v x-pci-proxy-dev\n");
	assert_unable("chmod +x qemu*; PATH=$PWD:$PATH gttcheck exec true",
		      "has no x-pci-proxy-dev device");
	assert_contains(run("PATH=$PWD:$PATH gttcheck doctor")->out, "Guests cannot run");

	/* One that has all the devices, and crashes only when it is to run a guest. */
	write_text("qemu-system-x86_64",
		   "#!/bin/sh\n[ $# -gt 2 ] || exec /usr/bin/qemu-system-x86_64 \"$@\"\n"
		   "ulimit -c 0; kill -SEGV $$\n");
	assert_unable("chmod +x qemu*; PATH=$PWD:$PATH gttcheck exec true", "QEMU crashed");
	assert_contains(run("PATH=$PWD:$PATH gttcheck doctor")->out, "Guests cannot run");

	/* One that keeps its symbols to itself. */
	write_text("qemu-system-x86_64",
		   "#!/bin/bash\n[ $# -gt 2 ] || exec /usr/bin/qemu-system-x86_64 \"$@\"\n"
		   "exec -a qemu-system-x86_64 /bin/true\n");
	assert_unable("chmod +x qemu*; PATH=$PWD:$PATH gttcheck exec true",
		      "needs a QEMU that exports proxy_mr_ops");
	assert_contains(run_expecting(0, "gttcheck doctor")->out, "Guests can run");
}

SYSTEM_TEST(the_cache_is_out_of_reach)
{
	write_text("file", "");
	assert_unable("XDG_CACHE_HOME=$PWD/file gttcheck exec true", "cannot create the cache");
}

SYSTEM_TEST(apt_has_no_archive_to_trust)
{
	const char *command = "APT_CONFIG=$PWD/apt.conf XDG_CACHE_HOME=$PWD gttcheck exec true";

	run_expecting(0, "mkdir empty && echo \"Dir::Etc::SourceList $PWD/list; "
			 "Dir::Etc::SourceParts $PWD/empty; Dir::State::Status $PWD/absent; "
			 "APT::Update::Pre-Invoke { \\\"touch $PWD/hook-ran\\\"; };\" > apt.conf");
	assert_unable(command, "APT's sources lead to no Debian archive");

	/* The host may trust an unsigned archive that calls itself Debian's. We do not. */
	run_expecting(0, "echo \"deb [trusted=yes] file:$PWD stable main\" > list && "
			 "mkdir -p dists/stable/main/binary-amd64 && cd dists/stable && "
			 "echo 'Package: linux-headers-9.9-amd64' > main/binary-amd64/Packages && "
			 "printf 'Origin: Debian\\nLabel: Debian\\nSHA256:\\n %%s 33 %%s\\n' "
			 "$(sha256sum main/*/Packages) > Release");
	assert_unable(command, "is not signed");
	assert_false(g_file_test("hook-ran", G_FILE_TEST_EXISTS));
}

SYSTEM_TEST(the_guest_does_not_boot)
{
	assert_unable("GTTCHECK_KERNEL_OPTIONS=rdinit=/absent gttcheck exec true",
		      "the guest did not boot: the guest's kernel panicked");
	assert_unable("GTTCHECK_KERNEL_OPTIONS='rdinit=/absent rootdelay=100' "
		      "GTTCHECK_BOOT_TIMEOUT=1 gttcheck exec true",
		      "not ready after 1 s");
	assert_unable("GTTCHECK_KERNEL_OPTIONS=i915.modeset=0 gttcheck exec --kernel 6.1 true",
		      "i915 did not bind");
	assert_unable("GTTCHECK_KERNEL_OPTIONS=i915.modeset=0 gttcheck exec --kernel 6.12 true",
		      "the i915 module does not load");
}

SYSTEM_TEST(the_kernel_panics)
{
	const struct outcome *outcome =
		run_expecting(EXIT_UNABLE, "gttcheck exec sh -c 'echo c > /proc/sysrq-trigger'");

	assert_contains(outcome->err, "gttcheck: the guest's kernel panicked");
	assert_contains(outcome->err, "sysrq triggered crash");
}

SYSTEM_TEST(qemu_dies)
{
	GPid gttcheck = start("log", "gttcheck exec --console console sleep 1000");

	wait_for_text("console", "Linux version");
	assert_int_not_equal(find_descendant("qemu-system"), 0);
	kill(find_descendant("qemu-system"), SIGKILL);
	assert_int_equal(finish(gttcheck), EXIT_UNABLE);
	assert_contains(read_text("log"), "QEMU was killed by SIGKILL");
	assert_no_process_left();
}

SYSTEM_TEST(the_driver_does_not_match)
{
	g_autoptr(Kernel) newer = kernel_get("6.12", NULL);
	g_autofree char *other = NULL;

	assert_non_null(newer);
	other = kbuild_module("guest", newer->headers, NULL);
	run_expecting(0,
		      "cp '%s' other.ko && cp '%s'/kernel/drivers/gpu/drm/i915/i915.ko* newer.ko",
		      other, newer->modules);
	write_text("text.ko", "not a module\n");

	assert_unable("gttcheck exec --kernel 6.1 --i915 newer.ko true",
		      "newer.ko was built for Linux 6.12");
	assert_unable("gttcheck exec --kernel 6.12 --i915 other.ko true",
		      "the module gttcheck_guest, not i915");
	assert_unable("gttcheck exec --i915 text.ko true", "text.ko is not a kernel module");
}

SYSTEM_TEST(the_driver_does_not_load)
{
	g_autoptr(Kernel) kernel = kernel_get("6.1", NULL);
	const struct outcome *outcome;

	assert_non_null(kernel);
	run_expecting(0,
		      "objcopy --redefine-sym drm_dev_register=absent_function "
		      "'%s/kernel/drivers/gpu/drm/i915/i915.ko' i915.ko",
		      kernel->modules);
	outcome = run_expecting(EXIT_UNABLE, "gttcheck exec --kernel 6.1 --i915 i915.ko true");
	assert_contains(outcome->err, "the i915 module does not match the kernel");
	assert_contains(outcome->err, "Unknown symbol absent_function");
}

SYSTEM_TEST(the_tree_is_unfit)
{
	const char *fragment = source("kernel/guest/gttcheck.config");

	assert_unable("gttcheck exec --kernel . true", "it has no .config");

	run_expecting(0, "grep -v -e 9P_FS -e DEBUG_FS '%s' > .config", fragment);
	assert_unable("gttcheck exec --kernel . true", "  CONFIG_9P_FS\n  CONFIG_DEBUG_FS\nMerge");

	/* The fragment satisfies the check, with modules too. */
	run_expecting(0, "sed /VIRTIO/s/=y/=m/ '%s' > .config", fragment);
	assert_unable("gttcheck exec --kernel . true", "is not built: it has no vmlinux");
}

SYSTEM_TEST(bad_usage_boots_nothing)
{
	assert_contains(run_expecting(EXIT_USAGE, "gttcheck exec")->err, "COMMAND");
	assert_contains(run_expecting(EXIT_USAGE, "gttcheck exec --timing speed=9 true")->err,
			"speed");
}
