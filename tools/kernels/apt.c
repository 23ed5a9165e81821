// SPDX-License-Identifier: MIT
/* Runs APT with package lists and settings of our own. */
#include "tools/kernels/apt.h"

#include <string.h>
#include <time.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/common/needs.h"
#include "tools/kernels/cache.h"
#include "tools/kernels/runnable.h"

#define SECONDS_PER_DAY (24L * 60 * 60)
#define KEYRING		"/usr/share/keyrings/debian-archive-keyring.gpg"
#define SOURCES_FILE	"sources.list"

/* The host's hooks would act on the host, and its pins and waivers are not meant for us. */
static const char settings[] = "#clear APT::Update;\n"
			       "#clear APT::Install;\n"
			       "#clear APT::Default-Release;\n"
			       "#clear AptCli;\n"
			       "#clear DPkg;\n"
			       "Acquire::AllowInsecureRepositories false;\n"
			       "Acquire::AllowDowngradeToInsecureRepositories false;\n"
			       "Acquire::GzipIndexes true;\n"
			       "Acquire::Languages none;\n"
			       "Debug::NoLocking true;\n";

static void add_path(GStrvBuilder *argv, const char *option, const char *folder, const char *name)
{
	g_autofree char *setting = g_strdup_printf("%s%s/%s", option, folder, name);

	g_strv_builder_add(argv, setting);
}

static void add_lists(GStrvBuilder *argv, const char *lists)
{
	g_autofree char *sources = g_build_filename(lists, SOURCES_FILE, NULL);

	add_path(argv, "-c", lists, "apt.conf");
	add_path(argv, "-oDir::State=", lists, "");
	add_path(argv, "-oDir::State::Lists=", lists, "lists");
	add_path(argv, "-oDir::State::Status=", lists, "absent");
	add_path(argv, "-oDir::Etc::Preferences=", lists, "absent");
	add_path(argv, "-oDir::Etc::PreferencesParts=", lists, "empty");
	add_path(argv, "-oDir::Log=", lists, "");
	add_path(argv, "-oDir::Cache=", lists, "");
	add_path(argv, "-oDir::Cache::pkgcache=", lists, "pkgcache.bin");
	if (g_file_test(sources, G_FILE_TEST_EXISTS)) {
		add_path(argv, "-oDir::Etc::SourceList=", lists, SOURCES_FILE);
		add_path(argv, "-oDir::Etc::SourceParts=", lists, "empty");
	}
}

static bool run(const char *program, const char *lists, const char *folder,
		const char *const *arguments, char **output, GError **error)
{
	g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
	g_auto(GStrv) argv = NULL;

	if (!need_program(NEED_APT, error))
		return false;
	/* As root, APT would otherwise renew the system's binary caches. */
	g_strv_builder_add_many(builder, "env", "-C", folder, "LC_ALL=C", program, "-qq",
				"-oAcquire::Retries=3", "-oAPT::Get::AllowUnauthenticated=false",
				"-oDir::Cache::pkgcache=", "-oDir::Cache::srcpkgcache=", NULL);
	add_path(builder, "-oDir::Cache::Archives=", folder, "");
	if (lists)
		add_lists(builder, lists);
	g_strv_builder_addv(builder, (const char **)arguments);
	argv = g_strv_builder_end(builder);
	return child_run((const char **)argv, output, error);
}

char *apt_cache(const char *lists, const char *const *arguments, GError **error)
{
	char *output = NULL;

	run("apt-cache", lists, ".", arguments, &output, error);
	return output;
}

bool apt_get(const char *lists, const char *folder, const char *const *arguments, GError **error)
{
	return file_make_folder(folder, error) &&
	       run("apt-get", lists, folder, arguments, NULL, error);
}

/* Returns the address of the first source that Debian has labelled @label, or NULL. */
static char *find_address(const char *lists, const char *label)
{
	g_autofree char *filter = g_strconcat("Label: ", label, NULL);
	const char *arguments[] = { "indextargets", "--format=$(REPO_URI)", "Origin: Debian",
				    filter, NULL };
	g_autofree char *output = NULL;

	if (!run("apt-get", lists, ".", arguments, &output, NULL) || !*output)
		return NULL;
	return g_strndup(output, strcspn(output, "\n"));
}

/* Suites go by the names that outlast releases. An archive need not have them all. */
static GString *list_sources(const char *archive, const char *security)
{
	static const char *const released[] = { "oldoldstable", "oldstable", "stable" };
	static const char *const unreleased[] = { "testing", "unstable", "experimental" };
	GString *list = g_string_new(NULL);

#define SOURCE(type, suffix) \
	type " [arch=amd64 target=Packages,Sources signed-by=" KEYRING "] %s %s" suffix " main\n"
	for (size_t i = 0; i < G_N_ELEMENTS(released); i++) {
		g_string_append_printf(list, SOURCE("deb", ""), archive, released[i]);
		g_string_append_printf(list, SOURCE("deb", "-backports"), archive, released[i]);
		g_string_append_printf(list, SOURCE("deb-src", "-backports"), archive, released[i]);
		if (security)
			g_string_append_printf(list, SOURCE("deb", "-security"), security,
					       released[i]);
	}
	for (size_t i = 0; i < G_N_ELEMENTS(unreleased); i++)
		g_string_append_printf(list, SOURCE("deb", ""), archive, unreleased[i]);
	return list;
}

/* APT goes on past a suite that is absent or wrongly signed, and uses nothing of it. */
static void update(const char *lists, GError **error)
{
	run("apt-get", lists, ".", (const char *[]){ "update", "--error-on=any", NULL }, NULL,
	    error);
}

static bool fetch_lists(const char *lists, const void *data, GError **error)
{
	g_autofree char *empty = g_build_filename(lists, "empty", NULL);
	g_autofree char *fetched = g_build_filename(lists, "lists", NULL);
	g_autofree char *archive = find_address(NULL, "Debian");
	g_autofree char *security = NULL;
	g_autoptr(GError) trouble = NULL;
	g_autoptr(GString) sources = NULL;
	const char *host_lists = archive ? NULL : lists;

	if (!need_program(NEED_APT, error) || !file_make_folder(empty, error) ||
	    !cache_save(lists, "apt.conf", settings, error))
		return false;

	warn_user("reading the package lists of Debian's archive");
	if (!archive) {
		/* A container's image has sources but no lists, which say whose the sources are. */
		update(lists, &trouble);
		archive = find_address(lists, "Debian");
	}
	if (!archive)
		return fail_unable(error, "APT's sources lead to no Debian archive%s%s",
				   trouble ? ": " : "", trouble ? trouble->message : "");

	security = find_address(host_lists, "Debian-Security");
	sources = list_sources(archive, security);
	/* Lists that the host's own sources vouch for must not stand in for those that fail. */
	if (!file_remove_tree(fetched, error) ||
	    !cache_save(lists, SOURCES_FILE, sources->str, error))
		return false;
	g_clear_error(&trouble);
	update(lists, &trouble);

	/* With lists that are only partly there, "latest" would be wrong. */
	g_free(archive);
	archive = find_address(lists, "Debian");
	if (!archive || (trouble && strstr(trouble->message, "Failed to fetch")))
		return fail_unable(error, "cannot read Debian's archive: %s",
				   trouble ? trouble->message : "it has no suite that we know");
	if (trouble && strstr(trouble->message, "is expired"))
		warn_user("leaving out the suites whose lists are out of date, so the mirror or "
			  "the clock may be wrong: %s",
			  trouble->message);
	return true;
}

const char *apt_archive(GError **error)
{
	g_autofree char *day = g_strdup_printf("%ld", time(NULL) / SECONDS_PER_DAY);
	g_autoptr(GChecksum) key = cache_key_new();
	static char *lists;

	cache_key_add(key, day);
	if (!lists)
		lists = cache_get_keyed("archive", key, fetch_lists, NULL, error);
	return lists;
}

static char **find_packages(const char *folder)
{
	g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	const char *name;

	while (dir && (name = g_dir_read_name(dir))) {
		if (g_str_has_suffix(name, ".deb"))
			add_path(paths, "", folder, name);
	}
	return g_strv_builder_end(paths);
}

static bool unpack(const char *lists, GStrvBuilder *command, const char *const *packages,
		   const char *root, GError **error)
{
	g_autofree char *folder = g_build_filename(root, "downloads", NULL);
	g_auto(GStrv) arguments = NULL;
	g_auto(GStrv) debs = NULL;

	g_strv_builder_addv(command, (const char **)packages);
	arguments = g_strv_builder_end(command);
	if (!file_remove_tree(folder, error))
		return false;
	if (!apt_get(lists, folder, (const char **)arguments, error)) {
		g_prefix_error(error, "cannot download %s: ", packages[0]);
		return false;
	}

	debs = find_packages(folder);
	for (char **deb = debs; *deb; deb++) {
		if (!child_run((const char *[]){ "dpkg-deb", "-x", *deb, root, NULL }, NULL, error))
			return false;
	}
	return file_remove_tree(folder, error);
}

bool apt_unpack(const char *lists, const char *const *packages, const char *root, GError **error)
{
	g_autoptr(GStrvBuilder) command = g_strv_builder_new();

	g_strv_builder_add(command, "download");
	return unpack(lists, command, packages, root, error);
}

bool apt_unpack_runnable(const char *lists, const char *suite, const char *const *packages,
			 const char *root, GError **error)
{
	g_autoptr(GStrvBuilder) command = g_strv_builder_new();

	g_strv_builder_add_many(command, "install", "--download-only", "--no-install-recommends",
				"--target-release", suite, NULL);
	return unpack(lists, command, packages, root, error) && make_runnable(root, error);
}

char *debian_download(const char *package, const char *version, const char *folder, GError **error)
{
	g_autofree char *wanted = g_strconcat(package, version ? "=" : NULL, version, NULL);
	g_autofree char *prefix = g_strconcat(folder, "/", package, "_", NULL);
	const char *arguments[] = { "download", wanted, NULL };
	g_auto(GStrv) debs = NULL;

	/* The system's lists may be absent or stale, and only root renews them. */
	if (!apt_get(NULL, folder, arguments, NULL)) {
		const char *lists = apt_archive(error);

		if (!lists || !apt_get(lists, folder, arguments, error)) {
			g_prefix_error(error, "cannot download %s: ", wanted);
			return NULL;
		}
	}

	debs = find_packages(folder);
	for (char **deb = debs; *deb; deb++) {
		if (g_str_has_prefix(*deb, prefix))
			return g_strdup(*deb);
	}
	fail_unable(error, "APT did not download %s", wanted);
	return NULL;
}
