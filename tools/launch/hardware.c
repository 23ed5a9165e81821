// SPDX-License-Identifier: MIT
/* Finds this machine's GPU and loads the probe beside its driver. */
#include "tools/launch/hardware.h"

#include <libkmod.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "lib/gpu.h"
#include "lib/module.h"
#include "tools/common/error.h"
#include "tools/kernels/kbuild.h"

#define PROBE_MODULE   "gttcheck_probe"
#define PROBE_VARIABLE "GTTCHECK_PROBE"

char *hardware_find_module(const char *name)
{
	struct kmod_ctx *kmod = kmod_new(NULL, NULL);
	struct kmod_module *module = NULL;
	const char *path = NULL;
	char *installed;

	if (kmod && !kmod_module_new_from_name(kmod, name, &module))
		path = kmod_module_get_path(module);
	installed = path && !access(path, F_OK) ? g_strdup(path) : NULL;

	kmod_module_unref(module);
	kmod_unref(kmod);
	return installed;
}

bool hardware_has_probe(void)
{
	g_autofree char *path = hardware_find_module(PROBE_MODULE);

	return path;
}

char *hardware_headers(GError **error)
{
	g_autofree char *link = NULL;
	struct utsname system;
	char *headers;

	uname(&system);
	link = g_strdup_printf("/lib/modules/%s/build", system.release);
	headers = realpath(link, NULL);
	if (headers)
		return headers;
	fail_unable(error, "the running kernel's headers are missing: install linux-headers-%s",
		    system.release);
	return NULL;
}

static bool file_has(const char *path, const char *part)
{
	g_autofree char *text = NULL;

	return g_file_get_contents(path, &text, NULL, NULL) && strstr(text, part);
}

bool hardware_takes_modules(GError **error)
{
	const char *lockdown = "/sys/kernel/security/lockdown";

	if (file_has(lockdown, "[integrity]") || file_has(lockdown, "[confidentiality]"))
		return fail_unable(error, "the kernel is locked down, which Secure Boot does, and "
					  "refuses unsigned modules");
	if (file_has("/sys/module/module/parameters/sig_enforce", "Y"))
		return fail_unable(error, "the kernel refuses unsigned modules");
	if (file_has("/proc/sys/kernel/modules_disabled", "1"))
		return fail_unable(error, "the sysctl kernel.modules_disabled is set");
	return true;
}

/* Returns what to load: the user's file, else the installed module, else one that we build. */
static char *find_probe(GError **error)
{
	g_autofree char *headers = NULL;
	char *built;

	if (g_getenv(PROBE_VARIABLE))
		return g_canonicalize_filename(g_getenv(PROBE_VARIABLE), NULL);
	if (hardware_has_probe())
		return g_strdup(PROBE_MODULE);

	if (!hardware_takes_modules(error))
		return NULL;
	headers = hardware_headers(error);
	built = headers ? kbuild_module("probe", headers, error) : NULL;
	/* A probe that an older gttcheck has left loaded makes way, unless it is in use. */
	if (built)
		gtt_module_unload(PROBE_MODULE);
	return built;
}

static bool load_probe(GError **error)
{
	g_autofree char *probe = NULL;
	int result;

	if (geteuid())
		return fail_unable(error, "only root may use it");
	probe = find_probe(error);
	if (!probe)
		return false;

	result = gtt_module_load(probe);
	if (result)
		return fail_unable(error, "cannot load %s: %s", probe, g_strerror(-result));
	if (g_path_is_absolute(probe))
		g_setenv(PROBE_VARIABLE, probe, TRUE);
	return true;
}

bool hardware_prepare(const struct target *target, GError **error)
{
	g_autoptr(GError) no_probe = NULL;
	static bool probe_tried;
	struct gtt_gpu gpu;

	if (!gtt_find_gpu(&gpu))
		return fail_unable(error, "%s", gpu.problem);
	if (access(gpu.render_node, R_OK | W_OK))
		return fail_errno(error, "cannot use the GPU (try sudo): %s", gpu.render_node);

	if (target->invasive)
		g_setenv("GTTCHECK_INVASIVE", "1", TRUE);
	else
		g_unsetenv("GTTCHECK_INVASIVE");

	if (!probe_tried && !load_probe(&no_probe) && no_probe)
		warn_user("going on without the probe module, so tests that need it skip: %s",
			  no_probe->message);
	probe_tried = true;
	return true;
}
