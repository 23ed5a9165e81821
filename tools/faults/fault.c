// SPDX-License-Identifier: MIT
/* Reads and checks lists of faults. */

#include "tools/faults/fault.h"

#include <string.h>

#include "lib/claims.h"
#include "lib/platform.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/common/text.h"

#define MAX_LIST_BYTES	 MIB(1)
#define DEFAULT_PLATFORM "hsw"
#define MAX_NAME	 64

struct parser {
	struct text_lines lines;
	GPtrArray *faults;
	struct fault *fault; /* the one being read */
	const char *file;    /* these two hold for the fault's following edits */
	const char *function;
	struct edit *open_edit; /* has its find and awaits its replace */
};

static void edit_free(void *data)
{
	struct edit *edit = data;

	g_free(edit->file);
	g_free(edit->function);
	g_free(edit->find);
	g_free(edit->replace);
	g_free(edit);
}

static void fault_free(void *data)
{
	struct fault *fault = data;

	g_free(fault->name);
	g_free(fault->origin);
	g_free(fault->kind);
	g_strfreev(fault->claims);
	g_clear_pointer(&fault->subtests, g_regex_unref);
	g_free(fault->platform);
	g_free(fault->unobservable);
	g_ptr_array_unref(fault->edits);
	g_clear_pointer(&fault->igt_tests, g_ptr_array_unref);
	g_clear_pointer(&fault->base, fault_free);
	g_free(fault->guest);
	g_free(fault->digest);
	g_free(fault);
}

struct fault *fault_new(const char *name, const char *origin)
{
	struct fault *fault = g_new0(struct fault, 1);

	fault->name = g_strdup(name);
	fault->origin = g_strdup(origin);
	fault->edits = g_ptr_array_new_with_free_func(edit_free);
	return fault;
}

GPtrArray *faults_new(void)
{
	return g_ptr_array_new_with_free_func(fault_free);
}

static const char *missing_key(const struct parser *parser)
{
	const struct fault *fault = parser->fault;

	if (!fault->kind)
		return "kind";
	if (!fault->claims)
		return "claims";
	if (!fault->edits->len)
		return "find";
	return parser->open_edit ? "replace" : NULL;
}

/* faults.json stores this, so it must stay the same for the same fault. */
static char *make_digest(const struct fault *fault)
{
	g_autofree char *claims = g_strjoinv(" ", fault->claims);
	g_autoptr(GString) text = g_string_new(NULL);

	g_string_printf(text, "%s\n%s\n", fault->guest, claims);
	for (unsigned int i = 0; i < fault->edits->len; i++) {
		const struct edit *edit = fault->edits->pdata[i];

		g_string_append_printf(text, "%s\n%s\n%s\n%s\n", edit->file, edit->function ?: "",
				       edit->find, edit->replace);
	}
	for (unsigned int i = 0; fault->igt_tests && i < fault->igt_tests->len; i++)
		g_string_append_printf(text, "%s\n", (char *)fault->igt_tests->pdata[i]);
	return g_compute_checksum_for_string(G_CHECKSUM_SHA1, text->str, -1);
}

void fault_identify(struct fault *fault)
{
	g_free(fault->guest);
	g_free(fault->digest);
	fault->guest = g_strconcat(fault->platform, fault->debug ? "-debug" : "",
				   fault->iommu ? "-iommu" : "", fault->board ? "-" : NULL,
				   board_names[fault->board], NULL);
	fault->digest = make_digest(fault);
}

static bool end_fault(const struct parser *parser, GError **error)
{
	struct fault *fault = parser->fault;

	if (!fault)
		return true;
	if (missing_key(parser))
		return fail_input(error, "%s: the fault %s has no '%s'", fault->origin, fault->name,
				  missing_key(parser));

	fault->platform = fault->platform ?: g_strdup(DEFAULT_PLATFORM);
	fault_identify(fault);
	return true;
}

static bool begin_fault(struct parser *parser, const char *heading, GError **error)
{
	size_t length = strspn(heading + 1, "abcdefghijklmnopqrstuvwxyz0123456789-");
	g_autofree char *origin = NULL;
	g_autofree char *name = g_strndup(heading + 1, length);

	if (!length || length > MAX_NAME || strcmp(heading + 1 + length, "]") != 0)
		return text_fail(&parser->lines, error,
				 "a heading is [NAME], with up to %d of a-z, 0-9 and '-'",
				 MAX_NAME);

	for (unsigned int i = 0; i < parser->faults->len; i++) {
		const struct fault *other = parser->faults->pdata[i];

		if (g_str_equal(other->name, name))
			return text_fail(&parser->lines, error, "%s is already defined at %s", name,
					 other->origin);
	}

	origin = g_strdup_printf("%s:%u", parser->lines.name, parser->lines.number);
	parser->fault = fault_new(name, origin);
	parser->file = NULL;
	parser->function = NULL;
	g_ptr_array_add(parser->faults, parser->fault);
	return true;
}

static bool set_once(struct parser *parser, char **field, const char *value, GError **error)
{
	if (*field)
		return text_fail(&parser->lines, error, "the fault has this key already");

	*field = g_strdup(value);
	return true;
}

static bool set_kind(struct parser *parser, const char *value, GError **error)
{
	return set_once(parser, &parser->fault->kind, value, error);
}

static bool set_unobservable(struct parser *parser, const char *value, GError **error)
{
	return set_once(parser, &parser->fault->unobservable, value, error);
}

static bool set_platform(struct parser *parser, const char *value, GError **error)
{
	if (!gtt_platform_by_name(value))
		return text_fail(&parser->lines, error, "unknown platform '%.40s'", value);

	return set_once(parser, &parser->fault->platform, value, error);
}

static bool set_claims(struct parser *parser, const char *value, GError **error)
{
	if (parser->fault->claims)
		return text_fail(&parser->lines, error, "the fault has this key already");

	parser->fault->claims = g_regex_split_simple("[\\s,]+", value, 0, 0);
	for (char **claim = parser->fault->claims; *claim; claim++) {
		if (!gtt_claim_by_name(*claim))
			return text_fail(&parser->lines, error, "unknown claim '%.40s'", *claim);
	}
	return true;
}

static bool set_subtests(struct parser *parser, const char *value, GError **error)
{
	g_autoptr(GError) cause = NULL;

	if (parser->fault->subtests)
		return text_fail(&parser->lines, error, "the fault has this key already");

	parser->fault->subtests = pattern_compile(value, &cause);
	return parser->fault->subtests || text_fail(&parser->lines, error, "%s", cause->message);
}

static bool set_board(struct parser *parser, const char *value, GError **error)
{
	parser->fault->board = board_by_name(value);
	return parser->fault->board < BOARDS ||
	       text_fail(&parser->lines, error, "'board' is " BOARD_CHOICES);
}

static bool set_flag(struct parser *parser, const char *key, bool *flag, const char *value,
		     GError **error)
{
	*flag = g_str_equal(value, "yes");
	return *flag || g_str_equal(value, "no") ||
	       text_fail(&parser->lines, error, "'%s' is yes or no", key);
}

static bool set_iommu(struct parser *parser, const char *value, GError **error)
{
	return set_flag(parser, "iommu", &parser->fault->iommu, value, error);
}

static bool set_debug(struct parser *parser, const char *value, GError **error)
{
	return set_flag(parser, "debug", &parser->fault->debug, value, error);
}

static bool set_file(struct parser *parser, const char *value, GError **error)
{
	if (!g_regex_match_simple("^([a-z0-9_]+/)*[a-z0-9_]+\\.[ch]$", value, 0, 0))
		return text_fail(
			&parser->lines, error,
			"'file' names a .c or .h file of the driver, such as gt/intel_ggtt.c");

	parser->file = value;
	parser->function = NULL;
	return true;
}

static bool set_function(struct parser *parser, const char *value, GError **error)
{
	if (!parser->file)
		return text_fail(&parser->lines, error, "'function' needs a 'file' before it");
	if (!g_regex_match_simple("^[A-Za-z_][A-Za-z0-9_]*$", value, 0, 0))
		return text_fail(&parser->lines, error, "'function' is just the function's name");

	parser->function = value;
	return true;
}

static bool set_find(struct parser *parser, const char *value, GError **error)
{
	if (!parser->file)
		return text_fail(&parser->lines, error, "'find' needs a 'file' before it");
	if (parser->open_edit)
		return text_fail(&parser->lines, error, "the previous 'find' has no 'replace'");

	parser->open_edit = g_new0(struct edit, 1);
	parser->open_edit->file = g_strdup(parser->file);
	parser->open_edit->function = g_strdup(parser->function);
	parser->open_edit->find = g_strdup(value);
	g_ptr_array_add(parser->fault->edits, parser->open_edit);
	return true;
}

static bool set_replace(struct parser *parser, const char *value, GError **error)
{
	if (!parser->open_edit)
		return text_fail(&parser->lines, error, "'replace' needs a 'find' before it");
	if (g_str_equal(parser->open_edit->find, value))
		return text_fail(&parser->lines, error, "the edit changes nothing");

	parser->open_edit->replace = g_strdup(value);
	parser->open_edit = NULL;
	return true;
}

static const struct key {
	const char *name;
	bool (*set)(struct parser *parser, const char *value, GError **error);
	bool may_be_empty;
} keys[] = {
	{ "kind", set_kind },	      { "claims", set_claims },
	{ "subtests", set_subtests }, { "platform", set_platform },
	{ "iommu", set_iommu },	      { "debug", set_debug },
	{ "board", set_board },	      { "unobservable", set_unobservable },
	{ "file", set_file },	      { "function", set_function },
	{ "find", set_find },	      { "replace", set_replace, .may_be_empty = true },
};

static bool parse_setting(struct parser *parser, char *line, GError **error)
{
	char *value = strchr(line, '=');

	if (!value)
		return text_fail(&parser->lines, error, "expected [NAME] or KEY = VALUE");
	if (!parser->fault)
		return text_fail(&parser->lines, error, "a setting needs a [NAME] before it");

	*value++ = '\0';
	g_strchomp(line);
	g_strchug(value);

	for (const struct key *key = keys; key < keys + G_N_ELEMENTS(keys); key++) {
		if (!g_str_equal(key->name, line))
			continue;
		if (!*value && !key->may_be_empty)
			return text_fail(&parser->lines, error, "'%s' has no value", line);
		return key->set(parser, value, error);
	}
	return text_fail(&parser->lines, error, "unknown key '%.40s'", line);
}

bool faults_parse(GPtrArray *faults, const char *name, const char *text, GError **error)
{
	g_autofree char *copy = g_strdup(text);
	struct parser parser = { .lines = { .name = name, .rest = copy }, .faults = faults };
	char *line;

	while ((line = text_next_line(&parser.lines))) {
		if (*line == '#')
			continue;

		if (*line == '[') {
			if (!end_fault(&parser, error) || !begin_fault(&parser, line, error))
				return false;
		} else if (!parse_setting(&parser, line, error)) {
			return false;
		}
	}
	return end_fault(&parser, error);
}

static bool load_file(GPtrArray *faults, const char *path, GError **error)
{
	g_autofree char *text = text_load(path, MAX_LIST_BYTES, error);

	return text && faults_parse(faults, path, text, error);
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

static bool load_folder(GPtrArray *faults, const char *folder, GError **error)
{
	g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GDir) dir = g_dir_open(folder, 0, error);
	const char *name;

	if (!dir)
		return false;

	while ((name = g_dir_read_name(dir))) {
		if (g_str_has_suffix(name, ".faults"))
			g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
	}
	g_ptr_array_sort(paths, compare_paths);

	for (unsigned int i = 0; i < paths->len; i++) {
		if (!load_file(faults, paths->pdata[i], error))
			return false;
	}
	return true;
}

GPtrArray *faults_load(const char *path, GError **error)
{
	g_autoptr(GPtrArray) faults = faults_new();
	bool folder = g_file_test(path, G_FILE_TEST_IS_DIR);

	if (!(folder ? load_folder : load_file)(faults, path, error))
		return NULL;
	if (!faults->len) {
		fail_input(error, "%s holds no faults", path);
		return NULL;
	}
	return g_steal_pointer(&faults);
}
