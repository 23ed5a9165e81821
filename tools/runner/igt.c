// SPDX-License-Identifier: MIT
/* Fetches IGT, or finds its parts in the user's folder. */
#include "tools/runner/igt.h"

#include <string.h>

#include "lib/protocol.h"
#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/kernels/apt.h"
#include "tools/kernels/cache.h"

#define PACKAGE "igt-gpu-tools-tests"

/* Every build of IGT has this test, and no other suite has. */
#define LANDMARK "core_getversion"

/* Tests write on the screen. With the host's fonts, each guest would take long to index them. */
#define FONTS_FILE "fonts.conf"
static const char fonts[] = "<fontconfig>\n"
			    "<dir prefix=\"relative\">usr/share/fonts</dir>\n"
			    "<cachedir prefix=\"xdg\">fontconfig</cachedir>\n"
			    "</fontconfig>\n";

/* From a source tree, its build folder, or a prefix. */
static const char *const landmarks[] = {
	LANDMARK,
	"tests/" LANDMARK,
	"build/tests/" LANDMARK,
	"libexec/igt-gpu-tools/" LANDMARK,
	"usr/libexec/igt-gpu-tools/" LANDMARK,
	NULL,
};

/* From the tests: in an installation, and in a build folder inside the source tree. */
static const char *const images[] = {
	"../../share/igt-gpu-tools/pass.png",
	"../../data/pass.png",
	NULL,
};
static const char *const fast_feedback_lists[] = {
	"../../share/igt-gpu-tools/i915.fast-feedback.testlist",
	"../../share/igt-gpu-tools/fast-feedback.testlist",
	"../../tests/intel-ci/i915.fast-feedback.testlist",
	"../../tests/intel-ci/fast-feedback.testlist",
	NULL,
};

static bool suite_has_package(const char *madison, const char *suite)
{
	g_autofree char *component = g_strdup_printf(" %s/main amd64 ", suite);

	return strstr(madison, component);
}

static bool fetch(const char *root, const void *unused, GError **error)
{
	static const char *const suites[] = { "stable", "testing", "unstable" };
	const char *lists = apt_archive(error);
	g_autofree char *madison =
		lists ? apt_cache(lists, (const char *[]){ "madison", PACKAGE, NULL }, error) :
			NULL;

	if (!madison)
		return false;
	for (size_t i = 0; i < G_N_ELEMENTS(suites); i++) {
		if (!suite_has_package(madison, suites[i]))
			continue;
		warn_user("fetching IGT from Debian %s into the cache", suites[i]);
		return apt_unpack_runnable(lists, suites[i], (const char *[]){ PACKAGE, NULL },
					   root, error) &&
		       cache_save(root, FONTS_FILE, fonts, error);
	}
	return fail_unable(error, "Debian's archive has no package " PACKAGE
				  "; name a build of IGT with --test-root");
}

/* Returns the first of @files, which are relative to @base, that exists; or NULL. */
static char *find_file(const char *base, const char *const *files)
{
	for (; *files; files++) {
		char *path = g_canonicalize_filename(*files, base);

		if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
			return path;
		g_free(path);
	}
	return NULL;
}

static char *find_folder(const char *base, const char *const *files)
{
	g_autofree char *path = find_file(base, files);

	return path ? g_path_get_dirname(path) : NULL;
}

/* A test prints "IGT-Version: 2.5-g1a2b3c (x86_64) (Linux: ...)". */
static char *ask_version(const char *tests, GError **error)
{
	g_autofree char *path = g_build_filename(tests, LANDMARK, NULL);
	g_autofree char *banner = NULL;
	const char *version;

	if (!child_run((const char *[]){ path, "--version", NULL }, &banner, error))
		return NULL;
	version = strstr(banner, GTT_LINE_VERSION);
	version = version ? version + strlen(GTT_LINE_VERSION) : "unknown";
	return g_strndup(version, strcspn(version, " \n"));
}

/* @fetched is the folder in the cache, or NULL for the user's build. */
static char **list_settings(const char *tests, const char *fetched)
{
	g_autofree char *data = find_folder(tests, images);
	char **settings = g_new0(char *, 3), **next = settings;

	if (data)
		*next++ = g_strconcat("IGT_DATA_PATH=", data, NULL);
	if (fetched)
		*next = g_strconcat("FONTCONFIG_FILE=", fetched, "/" FONTS_FILE, NULL);
	return settings;
}

struct igt *igt_find(const char *root, GError **error)
{
	g_autofree char *top = root ? g_canonicalize_filename(root, NULL) :
				      cache_get("igt", "debian", fetch, NULL, error);
	g_autoptr(Igt) igt = g_new0(struct igt, 1);

	if (!top)
		return NULL;
	igt->tests = find_folder(top, landmarks);
	if (!igt->tests) {
		fail_input(error, "%s holds no build of IGT: its test " LANDMARK " is not there",
			   top);
		return NULL;
	}

	igt->environment = list_settings(igt->tests, root ? NULL : top);
	igt->fast_feedback = find_file(igt->tests, fast_feedback_lists);
	igt->version = ask_version(igt->tests, error);
	return igt->version ? g_steal_pointer(&igt) : NULL;
}

void igt_free(struct igt *igt)
{
	g_free(igt->tests);
	g_strfreev(igt->environment);
	g_free(igt->fast_feedback);
	g_free(igt->version);
	g_free(igt);
}
