// SPDX-License-Identifier: MIT
/*
 * kbuild makes the clean driver, out of tree, and that build never changes. A fault is built in a
 * mirror of it, made of symbolic links, by the commands that kbuild recorded. kbuild itself would
 * compile every file again there, since the paths in those commands differ.
 */

#include "tools/faults/driver.h"

#include <string.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/kernels/apt.h"
#include "tools/kernels/cache.h"
#include "tools/kernels/kbuild.h"

#define PACKAGE	    "linux-source-" DRIVER_SERIES
#define I915	    "drivers/gpu/drm/i915"
#define IPS_HEADER  "drivers/platform/x86/intel_ips.h"
#define ORIGIN_FILE "built-in"
#define MANY_FILES  10

/* Takes the driver, and the one header that it includes from elsewhere, out of the package. */
static bool fetch(const char *root, const struct kernel *kernel, GError **error)
{
	static const char unpack[] =
		"dpkg-deb --fsys-tarfile \"$0\" | tar -xO ./usr/src/" PACKAGE ".tar.xz |\n"
		"tar -xJC \"$1\" --strip-components=1 " PACKAGE "/" I915 " " PACKAGE "/" IPS_HEADER;
	g_autofree char *deb = debian_download(PACKAGE, kernel->version, root, error);

	return deb &&
	       child_run((const char *[]){ "sh", "-c", unpack, deb, root, NULL }, NULL, error) &&
	       file_remove_tree(deb, error);
}

/*
 * The driver's Makefile expects to be inside the kernel's tree. The first include path stands in
 * for its own; from the second, the "../../drivers/..." of its trace headers leads back to them.
 */
static bool build_clean(const char *root, const void *data, GError **error)
{
	const struct kernel *kernel = data;
	g_autofree char *folder = g_build_filename(root, I915, NULL);
	g_autofree char *flags = g_strdup_printf(
		"KCFLAGS=-g0 -I%s -I%s/drivers/gpu -fmacro-prefix-map=%s/=", folder, root, root);
	const char *options[] = { flags,
				  "CONFIG_DEBUG_INFO=",
				  "CONFIG_DEBUG_INFO_BTF_MODULES=",
				  "CONFIG_DRM_I915_GVT_KVMGT=",
				  WITHOUT_WERROR,
				  NULL };

	warn_user("building i915.ko from " PACKAGE " into the cache; this takes minutes, once");
	if (fetch(root, kernel, error) && kbuild_make(kernel->headers, folder, options, error))
		return cache_save(root, ORIGIN_FILE, root, error);

	g_prefix_error(error, "cannot build i915.ko: ");
	return false;
}

struct driver *driver_open(bool debug, GError **error)
{
	g_autoptr(Driver) driver = g_new0(struct driver, 1);
	g_autoptr(GChecksum) key = cache_key_new();
	g_autofree char *origin = NULL;

	driver->kernel = (debug ? kernel_get_debug : kernel_get)(DRIVER_SERIES, error);
	if (!driver->kernel)
		return NULL;

	cache_key_add(key, driver->kernel->version);
	cache_key_add(key, driver->kernel->headers);
	driver->root = cache_get_keyed("drivers", key, build_clean, driver->kernel, error);
	if (!driver->root)
		return NULL;

	origin = g_build_filename(driver->root, ORIGIN_FILE, NULL);
	if (!g_file_get_contents(origin, &driver->built_in, NULL, error))
		return NULL;
	return g_steal_pointer(&driver);
}

void driver_free(struct driver *driver)
{
	g_clear_pointer(&driver->kernel, kernel_free);
	g_free(driver->root);
	g_free(driver->built_in);
	g_free(driver);
}

/* Reads a file that kbuild wrote in the driver's folder, as if the build had been in @root. */
static char *read_built(const struct driver *driver, const char *name, const char *root,
			GError **error)
{
	g_autofree char *path = g_build_filename(driver->root, I915, name, NULL);
	g_autofree char *text = NULL;
	g_auto(GStrv) pieces = NULL;

	if (!g_file_get_contents(path, &text, NULL, error))
		return NULL;
	pieces = g_strsplit(g_strchomp(text), driver->built_in, -1);
	return g_strjoinv(root, pieces);
}

/* Returns the objects of the module, as paths from the driver's folder. */
static char **list_objects(const struct driver *driver, GError **error)
{
	g_autofree char *text = read_built(driver, "i915.mod", "", error);

	return text ? g_strsplit(text + strlen("/" I915), "\n/" I915, -1) : NULL;
}

/* Returns kbuild's record of @target: its command, and then a line for each file that it read. */
static char **read_record(const struct driver *driver, const char *target, const char *root,
			  GError **error)
{
	g_autofree char *folder = g_path_get_dirname(target);
	g_autofree char *base = g_path_get_basename(target);
	g_autofree char *name = g_strdup_printf("%s/.%s.cmd", folder, base);
	g_autofree char *text = read_built(driver, name, root, error);
	const char *command = text ? strstr(text, " := ") : NULL;

	if (text && !command)
		fail_unable(error, "%s holds no command for %s", driver->root, target);
	return command ? g_strsplit(command + strlen(" := "), "\n", -1) : NULL;
}

struct mirror {
	const struct driver *driver;
	const struct fault *fault;
	const char *root;
	GString *makefile;
};

/* Puts @text in place of the link to the clean file @name. */
static bool replace_link(const struct mirror *mirror, const char *name, const char *text,
			 GError **error)
{
	g_autofree char *path = g_build_filename(mirror->root, I915, name, NULL);

	return file_remove_tree(path, error) && file_save(path, text, -1, error);
}

static bool make_edit(const struct mirror *mirror, const struct edit *edit, GError **error)
{
	g_autofree char *path = g_build_filename(mirror->root, I915, edit->file, NULL);
	g_autoptr(GString) source = NULL;
	g_autofree char *text = NULL;

	if (!g_file_get_contents(path, &text, NULL, NULL))
		return fail_input(error, "the driver has no file %s", edit->file);

	source = g_string_new(text);
	return edit_apply(edit, source, error) &&
	       replace_link(mirror, edit->file, source->str, error);
}

/* Has make build @target again, before @user. */
static bool add_rule(const struct mirror *mirror, const char *target, const char *user,
		     GError **error)
{
	g_auto(GStrv) record = read_record(mirror->driver, target, mirror->root, error);

	if (record)
		g_string_append_printf(mirror->makefile,
				       "$(M)/%s: $(M)/%s\n$(M)/%s:\n\trm $@; %s\n", user, target,
				       target, record[0]);
	return record;
}

/* Sets @used for each edit to a file that @record names, and returns whether there is one. */
static bool find_edits(const struct fault *fault, char **record, bool *used)
{
	bool found = false;

	for (char **line = record + 1; *line; line++) {
		/* The record has been read as if the build had been in "/". */
		char *word = strstr(*line, " /drivers/");
		g_autofree char *path = NULL;

		if (!word)
			continue;
		path = g_canonicalize_filename(g_strdelimit(word + 1, " ", '\0'), "/");
		for (unsigned int i = 0; i < fault->edits->len; i++) {
			const struct edit *edit = fault->edits->pdata[i];

			if (g_str_has_prefix(path, "/" I915 "/") &&
			    g_str_equal(path + strlen("/" I915 "/"), edit->file))
				found = used[i] = true;
		}
	}
	return found;
}

/* Adds a rule for each object whose source, or a header that it includes, is edited. */
static bool add_objects(const struct mirror *mirror, GError **error)
{
	g_auto(GStrv) objects = list_objects(mirror->driver, error);
	const struct fault *fault = mirror->fault;
	g_autofree bool *used = g_new0(bool, fault->edits->len);
	unsigned int count = 0;

	if (!objects)
		return false;
	for (char **object = objects; *object; object++) {
		g_auto(GStrv) record = read_record(mirror->driver, *object, "", error);
		bool stale = record && find_edits(fault, record, used);

		if (!record || (stale && !add_rule(mirror, *object, "i915.o", error)))
			return false;
		count += stale;
	}
	for (unsigned int i = 0; i < fault->edits->len; i++)
		if (!used[i])
			return fail_input(error, "%s is not compiled into i915.ko",
					  ((struct edit *)fault->edits->pdata[i])->file);
	if (count >= MANY_FILES)
		warn_user("%s recompiles %u of the driver's %u files, which is slow", fault->name,
			  count, g_strv_length(objects));
	return true;
}

/* modpost runs again, since the fault may call a function that the clean driver does not. */
static bool add_modpost(const struct mirror *mirror, GError **error)
{
	g_autofree char *objects = read_built(mirror->driver, "i915.mod", mirror->root, error);
	g_autofree char *module = g_build_filename(mirror->root, I915, "i915.ko\n", NULL);

	return objects && replace_link(mirror, "i915.mod", objects, error) &&
	       replace_link(mirror, "modules.order", module, error) &&
	       replace_link(mirror, "i915.mod.c", "", error) &&
	       add_rule(mirror, "i915.o", "Module.symvers", error) &&
	       add_rule(mirror, "Module.symvers", "i915.mod.o", error) &&
	       add_rule(mirror, "i915.mod.o", "all", error);
}

/* Leaves in @root only the objects that differ from those of the clean build. */
static bool build_faulty(const char *root, const void *data, GError **error)
{
	g_autoptr(GString) makefile =
		g_string_new("pound := \\#\n.SHELLFLAGS := -ec\nmodules: $(M)/all\n");
	struct mirror mirror = *(const struct mirror *)data;
	g_autofree char *clean = g_build_filename(mirror.driver->root, "drivers", NULL);
	g_autofree char *folder = g_build_filename(root, I915, NULL);
	g_autofree char *rules = g_build_filename(root, "Makefile", NULL);
	const char *prune = "find \"$0\" '(' -type l -o -type f ! -name '*.o' "
			    "-o -name i915.o -o -empty ')' -delete";

	mirror.root = root;
	mirror.makefile = makefile;
	if (!child_run((const char *[]){ "cp", "-rs", clean, root, NULL }, NULL, error))
		return false;
	for (unsigned int i = 0; i < mirror.fault->edits->len; i++)
		if (!make_edit(&mirror, mirror.fault->edits->pdata[i], error))
			return false;

	return add_objects(&mirror, error) && add_modpost(&mirror, error) &&
	       file_save(rules, makefile->str, -1, error) &&
	       kbuild_make(mirror.driver->kernel->headers, folder,
			   (const char *[]){ "-Bf", rules, NULL }, error) &&
	       child_run((const char *[]){ "sh", "-c", prune, root, NULL }, NULL, error);
}

static void add_object(GStrvBuilder *argv, const struct driver *driver, const char *changed,
		       const char *object)
{
	g_autofree char *faulty = g_build_filename(changed, I915, object, NULL);
	g_autofree char *clean = g_build_filename(driver->root, I915, object, NULL);

	g_strv_builder_add(argv, g_file_test(faulty, G_FILE_TEST_EXISTS) ? faulty : clean);
}

/* Links the objects under @changed, and the clean ones for the rest. */
static bool link_module(const struct driver *driver, const char *changed, const char *path,
			GError **error)
{
	g_auto(GStrv) objects = list_objects(driver, error);
	g_auto(GStrv) record = objects ? read_record(driver, "i915.ko", "", error) : NULL;
	g_autofree char *output = g_canonicalize_filename(path, NULL);
	g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
	g_autoptr(GString) command = NULL;
	g_auto(GStrv) argv = NULL;

	if (!record)
		return false;
	command = g_string_new(record[0]);
	if (!g_string_replace(command, "/" I915 "/i915.ko /" I915 "/i915.o /" I915 "/i915.mod.o",
			      "\"$@\"", 1))
		return fail_unable(error, "kbuild links i915.ko in an unknown way: %s", record[0]);

	g_strv_builder_add_many(builder, "env", "-C", driver->kernel->headers, "sh", "-ec",
				command->str, "ld", output, NULL);
	for (char **object = objects; *object; object++)
		add_object(builder, driver, changed, *object);
	add_object(builder, driver, changed, "i915.mod.o");
	argv = g_strv_builder_end(builder);
	return child_run((const char **)argv, NULL, error);
}

bool driver_build(const struct driver *driver, const struct fault *fault, const char *path,
		  GError **error)
{
	g_autoptr(GChecksum) key = cache_key_new();
	struct mirror mirror = { driver, fault };
	g_autofree char *changed = NULL;
	g_autofree char *kind = NULL;

	if (!fault)
		return link_module(driver, driver->root, path, error);

	/* The cache has one lock for each kind of entry, and faults should build side by side. */
	kind = g_build_filename("faults", fault->name, NULL);
	cache_key_add(key, driver->root);
	for (unsigned int i = 0; i < fault->edits->len; i++) {
		const struct edit *edit = fault->edits->pdata[i];

		cache_key_add(key, edit->file);
		cache_key_add(key, edit->function ?: "");
		cache_key_add(key, edit->find);
		cache_key_add(key, edit->replace);
	}
	changed = cache_get_keyed(kind, key, build_faulty, &mirror, error);
	if (!changed)
		g_prefix_error(error, "%s: %s: ", fault->origin, fault->name);
	return changed && (!path || link_module(driver, changed, path, error));
}
