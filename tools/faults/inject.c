// SPDX-License-Identifier: MIT
/*
 * Puts a fault into the built driver.
 *
 * The clean tree is never changed, so an interruption cannot spoil it and faults build side by
 * side. An edited file is compiled next to its original, under a name made from its contents, by
 * the command that kbuild recorded for the original; the module is linked likewise. That is also
 * quicker than make, which takes longer to check the driver's objects than to compile one.
 */

#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/faults/driver.h"
#include "tools/faults/edit.h"

#define DIGEST_CHARS 16

/* Reads a file that kbuild wrote, with its paths brought up to date. */
static GString *read_record(const struct driver *driver, const char *path, GError **error)
{
	g_autofree char *text = NULL;
	GString *record;

	if (!g_file_get_contents(path, &text, NULL, error))
		return NULL;

	record = g_string_new(text);
	g_string_replace(record, driver->built_in, driver->root, 0);
	return record;
}

/* Returns the command with which kbuild made @target. */
static GString *recorded_command(const struct driver *driver, const char *target, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(target);
	g_autofree char *name = g_path_get_basename(target);
	g_autofree char *path = g_strdup_printf("%s/.%s.cmd", folder, name);
	g_autoptr(GString) record = read_record(driver, path, error);
	const char *command;

	if (!record)
		return NULL;

	command = strstr(record->str, " := ");
	if (!command) {
		fail_unable(error, "%s holds no command", path);
		return NULL;
	}
	command += strlen(" := ");
	return g_string_new_len(command, (gssize)strcspn(command, "\n"));
}

static bool run_as_kbuild(const struct driver *driver, const GString *command, GError **error)
{
	const char *argv[] = { "env", "-C", driver->headers, "sh", "-ec", command->str, NULL };

	return child_run(argv, NULL, error);
}

/* Returns @file with all the edits that @fault makes to it. */
static GString *edited_source(const struct driver *driver, const struct fault *fault,
			      const char *file, GError **error)
{
	g_autofree char *path = g_build_filename(driver->folder, file, NULL);
	g_autoptr(GString) source = NULL;
	g_autofree char *text = NULL;

	if (!g_file_get_contents(path, &text, NULL, NULL)) {
		fail_input(error, "the driver has no file %s", file);
		return NULL;
	}

	source = g_string_new(text);
	for (unsigned int i = 0; i < fault->edits->len; i++) {
		const struct edit *edit = fault->edits->pdata[i];

		if (g_str_equal(edit->file, file) && !edit_apply(edit, source, error))
			return NULL;
	}
	return g_steal_pointer(&source);
}

/* Compiles @source as kbuild did @stem.c, into @object, which appears whole or not at all. */
static bool compile(const struct driver *driver, const char *stem, const GString *source,
		    const char *object, GError **error)
{
	g_autofree char *original = g_strconcat(stem, ".o", NULL);
	g_autoptr(GString) command = recorded_command(driver, original, error);
	g_autofree char *folder = g_path_get_dirname(stem);
	g_autofree char *name = g_path_get_basename(stem);
	g_autofree char *old_name = g_strconcat(name, ".", NULL);
	g_autofree char *new_name = g_strdup_printf("%s-%d.", name, gettid());
	g_autofree char *input = g_strdup_printf("%s/%sc", folder, new_name);
	g_autofree char *output = g_strdup_printf("%s/%so", folder, new_name);
	g_autofree char *dependencies = g_strdup_printf("%s/.%so.d", folder, new_name);
	bool ok;

	if (!command || !g_file_set_contents(input, source->str, (gssize)source->len, error))
		return false;

	g_string_replace(command, old_name, new_name, 0);
	ok = run_as_kbuild(driver, command, error);
	if (ok && g_rename(output, object) != 0)
		ok = fail_errno(error, "cannot make %s", object);

	g_unlink(input);
	g_unlink(dependencies);
	return ok;
}

/* Puts the faulty object for @file in place of the clean one in @objects. */
static bool swap_object(const struct driver *driver, const struct fault *fault, const char *file,
			GString *objects, GError **error)
{
	g_autoptr(GString) source = edited_source(driver, fault, file, error);
	g_autofree char *stem = g_strdup_printf("%s/%.*s", driver->folder,
						(int)(strlen(file) - strlen(".c")), file);
	g_autofree char *clean = g_strconcat(stem, ".o", NULL);
	g_autofree char *digest = NULL;
	g_autofree char *faulty = NULL;

	if (!source)
		return false;

	digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, source->str, -1);
	faulty = g_strdup_printf("%s-%.*s.o", stem, DIGEST_CHARS, digest);
	g_string_replace(objects, clean, faulty, 1);
	if (!strstr(objects->str, faulty))
		return fail_input(error, "%s is not compiled into i915.ko", file);

	return g_file_test(faulty, G_FILE_TEST_EXISTS) ||
	       compile(driver, stem, source, faulty, error);
}

/* Returns the objects that make up the driver with @fault, having compiled what was missing. */
static GString *list_objects(const struct driver *driver, const struct fault *fault, GError **error)
{
	g_autofree char *path = g_build_filename(driver->folder, "i915.mod", NULL);
	g_autoptr(GString) objects = read_record(driver, path, error);

	if (!objects)
		return NULL;

	g_strdelimit(objects->str, "\n", ' ');
	for (unsigned int i = 0; fault && i < fault->edits->len; i++) {
		const struct edit *edit = fault->edits->pdata[i];

		if (!swap_object(driver, fault, edit->file, objects, error)) {
			g_prefix_error(error, "%s: %s: ", fault->origin, fault->name);
			return NULL;
		}
	}
	return g_steal_pointer(&objects);
}

bool driver_compile(const struct driver *driver, const struct fault *fault, GError **error)
{
	g_autoptr(GString) objects = list_objects(driver, fault, error);

	return objects != NULL;
}

bool driver_link(const struct driver *driver, const struct fault *fault, const char *path,
		 GError **error)
{
	g_autofree char *module = g_build_filename(driver->folder, "i915.ko", NULL);
	g_autofree char *old_files = g_strdup_printf("%s %s/i915.o", module, driver->folder);
	g_autofree char *absolute = g_canonicalize_filename(path, NULL);
	g_autofree char *output = g_shell_quote(absolute);
	g_autoptr(GString) files = list_objects(driver, fault, error);
	g_autoptr(GString) command = files ? recorded_command(driver, module, error) : NULL;

	if (!command)
		return false;

	g_string_prepend_c(files, ' ');
	g_string_prepend(files, output);
	if (!g_string_replace(command, old_files, files->str, 1))
		return fail_unable(error, "kbuild links %s in an unknown way", module);

	return run_as_kbuild(driver, command, error);
}
