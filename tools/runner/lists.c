// SPDX-License-Identifier: MIT
/* Parses test lists and lists of skips, flakes and failures. */
#include "tools/runner/lists.h"

#include <string.h>

#include "tools/common/error.h"
#include "tools/common/text.h"
#include "tools/kernels/series.h"
#include "tools/results/result.h"
#include "tools/runner/catalog.h"
#include "tools/runner/records.h"

#define MAX_REASON_BYTES 2000
#define MAX_WARNINGS	 5 /* of patterns; the blacklist of a whole CI system has hundreds */

bool pattern_matches(const GRegex *regex, const char *name)
{
	return g_regex_match(regex, name, 0, NULL) ||
	       g_regex_match(regex, subtest_short_name(name), 0, NULL);
}

/* Cuts the comment off a line and returns it, or "". */
static const char *cut_comment(char *line)
{
	char *comment = line;

	g_strchomp(strsep(&comment, "#"));
	return comment ? g_strchug(comment) : "";
}

static char *full_name(const char *name)
{
	g_autofree char *lower = g_ascii_strdown(name, -1);

	return g_strconcat(g_str_has_prefix(lower, NAME_PREFIX) ? "" : NAME_PREFIX, lower, NULL);
}

/* Lists the subtest called @name, or those of the binary so called. Tells if there is any. */
static bool list_matches(const char *name, GPtrArray *catalog, GPtrArray *listed)
{
	size_t length = strlen(name);
	bool found = false;

	for (unsigned int i = 0; i < catalog->len; i++) {
		struct subtest *subtest = catalog->pdata[i];

		if (g_ascii_strncasecmp(subtest->name, name, length) != 0 ||
		    (subtest->name[length] &&
		     (subtest->name[length] != '@' || subtest->kind == SUBTEST_IGT_PART)))
			continue;
		found = true;
		if (!g_ptr_array_find(listed, subtest, NULL))
			g_ptr_array_add(listed, subtest);
	}
	return found;
}

/* IGT makes its dynamic subtests up as it runs, so any name below one of its subtests may be one.
 */
static bool list_dynamic(const char *name, GPtrArray *catalog, GPtrArray *listed)
{
	g_autofree char *parent = g_strndup(name, strrchr(name, '@') - name);

	if (subtest_name_form(name) != NAME_OF_DYNAMIC_SUBTEST)
		return false;
	for (unsigned int i = 0; i < catalog->len; i++) {
		const struct subtest *subtest = catalog->pdata[i];

		if (subtest->kind == SUBTEST_IGT && g_str_equal(subtest->name, parent)) {
			g_ptr_array_add(listed, catalog_add_igt(catalog, SUBTEST_IGT_PART, name));
			return true;
		}
	}
	return false;
}

bool test_list_parse(const char *file, char *text, GPtrArray *catalog, GPtrArray *listed,
		     GError **error)
{
	struct text_lines lines = { .name = file, .rest = text };
	char *line;

	while ((line = text_next_line(&lines))) {
		g_autofree char *advice = NULL;
		g_autofree char *name = NULL;

		cut_comment(line);
		name = full_name(line);
		if (!*line || list_matches(name, catalog, listed) ||
		    list_dynamic(name, catalog, listed))
			continue;
		advice = catalog_suggest(catalog, line);
		return text_fail(&lines, error, "there is no test '%s'%s", line, advice);
	}
	return true;
}

static void free_rule(void *data)
{
	struct rule *rule = data;

	g_clear_pointer(&rule->regex, g_regex_unref);
	g_free(rule->name);
	g_free(rule->source);
	g_free(rule->reason);
	g_free(rule);
}

GPtrArray *rules_new(void)
{
	return g_ptr_array_new_with_free_func(free_rule);
}

/*
 * Finds what a status expects. DRM CI's are IGT's results in capitals, and those below. Some have
 * the real result in brackets, as UnexpectedImprovement(Skip) does.
 */
static bool parse_status(const char *status, const char **expected)
{
	static const char *const synonyms[][2] = {
		{ "", "fail" },
		{ "expectedfail", "fail" },
		{ "unexpectedpass", "pass" },
		{ "unexpectedimprovement", "pass" },
		{ "missing", "incomplete" },
		{ "abort", "incomplete" },
		{ "dmesgwarn", "dmesg-warn" },
		{ "dmesgfail", "dmesg-fail" },
		{ "knownflake", EXPECT_FLAKE },
	};
	const char *bracket = g_str_has_suffix(status, ")") ? strchr(status, '(') : NULL;
	g_autofree char *lower = bracket ? g_ascii_strdown(bracket + 1, strlen(bracket) - 2) :
					   g_ascii_strdown(status, -1);
	const char *word = g_strstrip(lower);
	enum result result;

	for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++)
		if (g_str_equal(word, synonyms[i][0]))
			word = synonyms[i][1];
	if (g_str_equal(word, EXPECT_FLAKE))
		*expected = EXPECT_FLAKE;
	else if (!result_parse(word, &result))
		return false;
	else if (result >= RESULT_WARN)
		*expected = result_names[result];
	return true;
}

/* Returns the next column of a line, without the quotes that a spreadsheet adds. */
static const char *next_column(char **rest)
{
	char *column = strsep(rest, ",;\t");

	return column ? g_strstrip(g_strdelimit(column, "\"", ' ')) : "";
}

static bool is_heading(const char *column)
{
	return g_regex_match_simple("^((sub)?test[ _]?(name|case)?|name|result|status)$", column,
				    G_REGEX_CASELESS, 0);
}

static bool parse_failure(struct rule *rule, char *line, const struct text_lines *lines,
			  GError **error)
{
	const char *name = next_column(&line);
	const char *word = next_column(&line);
	bool plain;

	/* A spreadsheet can add empty rows, a line that names its separator, and headings. */
	if ((!*name && !*word) || g_str_has_prefix(name, "sep=") || is_heading(name))
		return true;
	if (strchr(word, '@') && !strchr(name, '@')) {
		const char *status = name;

		name = word;
		word = status;
	}
	plain = !name[strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-@/")];

	/* The lists of a whole CI system also name tests of other shapes, which never match. */
	rule->name = full_name(name);
	if (!*name || (!plain && (!*word || strpbrk(name, "*^$|\\"))))
		return text_fail(lines, error, "'%s' is no test name; expected BINARY@SUBTEST,Fail",
				 name);
	return parse_status(word, &rule->result) ||
	       text_fail(lines, error, "'%s' is no result; expected Fail, Warn, Crash or Timeout",
			 word);
}

static bool parse_pattern(struct rule *rule, char *line, const struct text_lines *lines,
			  GError **error)
{
	g_autoptr(GError) cause = NULL;

	rule->result = rule->kind == LIST_SKIPS ? EXPECT_SKIP : EXPECT_FLAKE;
	rule->regex = pattern_compile(line, &cause);
	return rule->regex || text_fail(lines, error, "%s", cause->message);
}

bool rules_parse(GPtrArray *rules, enum list_kind kind, const char *file, char *text,
		 GError **error)
{
	struct text_lines lines = { .name = file, .rest = text };
	g_autoptr(GString) reason = g_string_new(NULL);
	unsigned int previous = 0;
	char *line;

	while ((line = text_next_line(&lines))) {
		const char *comment = cut_comment(line);
		struct rule *rule;

		/* A comment is about the one line just below it. */
		if (lines.number != previous + 1)
			g_string_truncate(reason, 0);
		previous = lines.number;
		if (!*line) {
			if (*comment && reason->len < MAX_REASON_BYTES)
				g_string_append_printf(reason, "%s%.*s", reason->len ? " " : "",
						       MAX_REASON_BYTES, comment);
			continue;
		}

		rule = g_new0(struct rule, 1);
		g_ptr_array_add(rules, rule);
		rule->kind = kind;
		rule->source = g_strdup_printf("%s:%u", file, lines.number);
		rule->reason = text_printable(*comment ? comment : reason->str, -1);
		g_string_truncate(reason, 0);
		if (!(kind == LIST_FAILS ? parse_failure : parse_pattern)(rule, line, &lines,
									  error))
			return false;
		if (!rule->name && !rule->regex)
			g_ptr_array_remove_index(rules, rules->len - 1);
	}
	return true;
}

bool rules_load(GPtrArray *rules, enum list_kind kind, const char *path, GError **error)
{
	g_autofree char *text = text_load(path, LIST_MAX_BYTES, error);

	return text && rules_parse(rules, kind, path, text, error);
}

static bool rule_fits(const struct rule *rule, const char *name)
{
	return rule->regex ? pattern_matches(rule->regex, name) :
			     !g_ascii_strcasecmp(rule->name, name);
}

static bool rule_fits_any(const struct rule *rule, const GPtrArray *catalog)
{
	for (unsigned int i = 0; i < catalog->len; i++)
		if (rule_fits(rule, ((struct subtest *)catalog->pdata[i])->name))
			return true;
	return rule_fits(rule, NAME_OF_BOOT) || rule_fits(rule, NAME_OF_BETWEEN);
}

/* A list may be shared with other suites, so names that we lack get one warning in all. */
static void warn_of_names(const GPtrArray *unused, const GPtrArray *catalog)
{
	const struct rule *first = unused->pdata[0];
	g_autofree char *name = text_printable(first->name, -1);
	g_autofree char *advice = catalog_suggest(catalog, name);

	warn_user("%s: there is no subtest %s (%u such line%s in all)%s", first->source, name,
		  unused->len, plural(unused->len), advice);
}

static void warn_of_patterns(const GPtrArray *unused, const GPtrArray *catalog)
{
	for (unsigned int i = 0; i < MIN(unused->len, MAX_WARNINGS); i++) {
		const struct rule *rule = unused->pdata[i];
		g_autofree char *pattern = text_printable(g_regex_get_pattern(rule->regex), -1);
		g_autofree char *advice = catalog_suggest(catalog, pattern);

		warn_user("%s: '%s' matches no subtest%s", rule->source, pattern, advice);
	}
	if (unused->len > MAX_WARNINGS)
		warn_user("%u patterns in all match no subtest", unused->len);
}

bool rules_load_users(GPtrArray *rules, enum list_kind kind, char **paths, GPtrArray *catalog,
		      GError **error)
{
	for (; paths && *paths; paths++) {
		g_autoptr(GPtrArray) unused = g_ptr_array_new();
		unsigned int first = rules->len;

		if (!rules_load(rules, kind, *paths, error))
			return false;
		for (unsigned int i = first; i < rules->len; i++)
			if (!rule_fits_any(rules->pdata[i], catalog))
				g_ptr_array_add(unused, rules->pdata[i]);
		if (unused->len)
			(kind == LIST_FAILS ? warn_of_names : warn_of_patterns)(unused, catalog);
	}
	return true;
}

static bool load_shipped(GPtrArray *rules, enum list_kind kind, const char *folder,
			 const char *stem, GError **error)
{
	static const char *const endings[LIST_KINDS] = {
		[LIST_SKIPS] = "-beyond-the-model.txt",
		[LIST_FLAKES] = "-flakes.txt",
		[LIST_FAILS] = "-fails.txt",
	};
	g_autofree char *file = g_strconcat(stem, endings[kind], NULL);
	g_autofree char *path = g_build_filename(folder, file, NULL);
	g_autofree char *text = NULL;
	unsigned int first = rules->len;

	if (!g_file_test(path, G_FILE_TEST_EXISTS))
		return true;
	text = text_load(path, LIST_MAX_BYTES, error);
	if (!text || !rules_parse(rules, kind, file, text, error))
		return false;

	for (unsigned int i = first; i < rules->len; i++)
		((struct rule *)rules->pdata[i])->shipped = true;
	return true;
}

bool rules_load_beyond_model(GPtrArray *rules, const char *folder, const char *platform,
			     GError **error)
{
	return load_shipped(rules, LIST_SKIPS, folder, platform, error) &&
	       load_shipped(rules, LIST_SKIPS, folder, "all", error);
}

static int by_falling_version(const void *one, const void *other)
{
	return strverscmp(*(char *const *)other, *(char *const *)one);
}

/* Whether @version is @last or older. Only as many numbers count as @last has. */
static bool is_up_to(const char *version, const char *last)
{
	return strverscmp(version, last) <= 0 ||
	       (g_str_has_prefix(version, last) && !g_ascii_isdigit(version[strlen(last)]));
}

bool rules_need_version(const char *folder, const char *series)
{
	g_autofree char *end = g_strdup_printf("-to-%s.", series);
	g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);

	for (const char *file; files && (file = g_dir_read_name(files));)
		if (strstr(file, end))
			return true;
	return false;
}

/* Returns what may stand for the kernel in the name of a list, the narrowest first. */
static GPtrArray *list_spans(const char *folder, const char *series, const char *version)
{
	g_autoptr(GRegex) since =
		g_regex_new("-since-(\\d+\\.\\d+)(?:-to-(\\d+\\.[\\d.]+))?(?=-)", 0, 0, NULL);
	g_autoptr(GDir) files = series_is_name(series) ? g_dir_open(folder, 0, NULL) : NULL;
	GPtrArray *spans = g_ptr_array_new_with_free_func(g_free);

	for (const char *file; files && (file = g_dir_read_name(files));) {
		g_autoptr(GMatchInfo) match = NULL;
		g_auto(GStrv) parts = g_regex_match(since, file, 0, &match) ?
					      g_match_info_fetch_all(match) :
					      NULL;

		if (parts && strverscmp(series, parts[1]) >= 0 &&
		    (!parts[2] || is_up_to(version, parts[2])) &&
		    !g_ptr_array_find_with_equal_func(spans, parts[0], g_str_equal, NULL))
			g_ptr_array_add(spans, g_strdup(parts[0]));
	}
	g_ptr_array_sort(spans, by_falling_version);
	g_ptr_array_insert(spans, 0, g_strconcat("-", series, NULL));
	g_ptr_array_add(spans, g_strdup(""));
	return spans;
}

static bool load_expectations(GPtrArray *rules, const char *folder, const char *platform,
			      const char *span, const char *iommu, GError **error)
{
	g_autofree char *stem = g_strconcat(platform, span, iommu, NULL);

	return load_shipped(rules, LIST_FLAKES, folder, stem, error) &&
	       load_shipped(rules, LIST_FAILS, folder, stem, error);
}

bool rules_load_shipped(GPtrArray *rules, const char *folder, const char *platform,
			const char *series, const char *version, bool iommu, GError **error)
{
	g_autoptr(GPtrArray) spans = list_spans(folder, series, version);

	/* The narrowest list comes first, since the first rule for a subtest wins. */
	for (unsigned int i = 0; i < 2 * spans->len; i++) {
		const char *name = i < spans->len ? platform : "all";
		const char *span = spans->pdata[i % spans->len];

		if ((iommu && !load_expectations(rules, folder, name, span, "-iommu", error)) ||
		    !load_expectations(rules, folder, name, span, "", error))
			return false;
	}
	return true;
}

const struct rule *rules_find(GPtrArray *rules, const char *name)
{
	const struct rule *best = NULL;

	for (unsigned int i = 0; i < rules->len; i++) {
		const struct rule *rule = rules->pdata[i];

		if (rule->result && (!best || rule->kind < best->kind) && rule_fits(rule, name))
			best = rule;
	}
	return best;
}
