// SPDX-License-Identifier: MIT
/* Draws a verdict from the runs of each fault, and reads and writes faults.json. */

#include "tools/faults/score.h"

#include "lib/protocol.h"
#include "tools/runner/catalog.h"

#define FORMAT 1

/* The headings of KASAN, lockdep, the checks of lists and objects, and i915's assertions. */
#define CHECKER_REPORT                                                                                                               \
	"(KASAN: (null-ptr-deref|maybe wild)|BUG: (KASAN|sleeping function|Invalid wait context)|WARNING: (possible|inconsistent) |" \
	"WARNING: .*(lock|unlock balance|RCU usage)\\b|ODEBUG: |refcount_t: |list_(add|del) corruption|"                             \
	"\\w+:\\d+ GEM_BUG_ON).*"

const char *const fault_verdict_names[FAULT_VERDICTS + 1] = {
	[FAULT_UNTRIED] = "untried",	       [FAULT_PENDING] = "pending",
	[FAULT_SURVIVED] = "survived",	       [FAULT_BROKEN] = "broken",
	[FAULT_NOT_REPEATED] = "not-repeated", [FAULT_UNOBSERVABLE] = "unobservable",
	[FAULT_CRASHED] = "crashed",	       [FAULT_NOT_LOADED] = "not-loaded",
	[FAULT_UNCONFIRMED] = "unconfirmed",   [FAULT_CAUGHT] = "caught",
};

static const char *const evidence_keys[EVIDENCE_KINDS] = { "caught_by", "not_repeated", "broken" };

static int compare_names(const void *a, const void *b, void *unused)
{
	return g_strcmp0(a, b);
}

static GTree *tree_new(GDestroyNotify free_value)
{
	return g_tree_new_full(compare_names, NULL, NULL, free_value);
}

static char *keep(struct score *score, const char *text)
{
	return g_string_chunk_insert_const(score->strings, text);
}

static void record_free(void *data)
{
	struct record *record = data;

	for (int kind = 0; kind < EVIDENCE_KINDS; kind++)
		g_tree_unref(record->lines[kind]);
	g_free(record);
}

struct record *score_new_record(struct score *score, const char *name, const char *digest)
{
	struct record *record = g_new0(struct record, 1);

	record->digest = keep(score, digest);
	record->cause = "";
	for (int kind = 0; kind < EVIDENCE_KINDS; kind++)
		record->lines[kind] = tree_new(NULL);
	g_tree_insert(score->records, keep(score, name), record);
	return record;
}

struct record *score_record(const struct score *score, const struct fault *fault)
{
	struct record *record = g_tree_lookup(score->records, fault->name);

	return record && g_str_equal(record->digest, fault->digest) ? record : NULL;
}

static enum fault_verdict verdict_so_far(const struct record *record)
{
	return record->pending && record->verdict != FAULT_CAUGHT ? FAULT_PENDING : record->verdict;
}

enum fault_verdict score_verdict(const struct score *score, const struct fault *fault)
{
	const struct record *record = score_record(score, fault);
	enum fault_verdict verdict = record ? verdict_so_far(record) : FAULT_UNTRIED;

	return verdict == FAULT_SURVIVED && fault->unobservable ? FAULT_UNOBSERVABLE : verdict;
}

static void set_clean(struct score *score, const char *guest, const char *subtest,
		      enum result result)
{
	if (!g_tree_lookup(score->clean, guest))
		g_tree_insert(score->clean, keep(score, guest), tree_new(NULL));
	g_tree_insert(g_tree_lookup(score->clean, guest), keep(score, subtest),
		      GINT_TO_POINTER(result));
}

void score_add_clean(struct score *score, const char *guest, const struct results *results)
{
	for (unsigned int i = 0; i < results->subtests->len; i++) {
		const struct subtest_result *subtest = results->subtests->pdata[i];

		/* A known failure of the stock driver's can catch nothing, and is no news. */
		set_clean(score, guest, subtest->name,
			  subtest_failed(subtest) && *subtest->expected->result ? RESULT_SKIP :
										  subtest->result);
	}
}

enum result score_clean_result(const struct score *score, const char *guest, const char *subtest)
{
	GTree *results = g_tree_lookup(score->clean, guest);

	return results ? GPOINTER_TO_INT(g_tree_lookup(results, subtest)) : RESULT_NOTRUN;
}

static char *find_line(const char *log, const char *pattern)
{
	g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
	g_autoptr(GMatchInfo) match = NULL;

	return g_regex_match(regex, log, 0, &match) ? g_match_info_fetch(match, 0) : NULL;
}

/* Returns the line in which the test itself says why it failed, or NULL. */
static char *failure_line(const struct subtest_result *subtest)
{
	return find_line(subtest->logs[LOG_STDERR], "^\\S+:\\d+: .*") ?:
		       find_line(subtest->logs[LOG_STDERR],
				 "^(?!" RUNNER_PREFIX "|" SIMULATOR_PREFIX ").+");
}

bool has_run(const struct results *results, const char *name)
{
	const struct subtest_result *subtest = results_find(results, name);

	return subtest && subtest->result != RESULT_NOTRUN;
}

/* Returns the line that points at a cause, and says who found it if that was not the test. */
static char *catch_line(const struct subtest_result *subtest)
{
	g_autofree char *own = failure_line(subtest);
	g_autofree char *checker = NULL;

	if (!subtest_failed(subtest))
		return NULL;
	if (own && (subtest->result == RESULT_FAIL || subtest->result == RESULT_DMESG_FAIL) &&
	    !log_find(subtest->logs[LOG_STDOUT], GTT_LINE_BROKEN))
		return g_steal_pointer(&own);

	/* After a panic, the runner has put the end of the console with the subtest's errors. */
	checker = find_line(subtest->logs[LOG_WARNINGS], CHECKER_REPORT) ?:
			  find_line(subtest->logs[LOG_STDERR], CHECKER_REPORT);
	if (checker)
		return g_strconcat("checker: ", checker, NULL);
	return find_line(subtest->logs[LOG_STDERR], "^" SIMULATOR_PREFIX ".*\\bviolation: .*");
}

bool failed_a_check(const struct results *results, const char *name)
{
	const struct subtest_result *subtest = results_find(results, name);
	g_autofree char *line = subtest ? catch_line(subtest) : NULL;

	return line;
}

static void add_crash(struct score *score, struct record *record,
		      const struct subtest_result *subtest)
{
	g_autofree char *line = find_line(subtest->logs[LOG_WARNINGS], "^(?!.*cut here).+") ?:
					find_line(subtest->logs[LOG_STDERR], ".+");
	g_autofree char *cause =
		g_strdup_printf("%s: %s%s%s", subtest->name, result_names[subtest->result],
				line ? ": " : "", line ?: "");

	if (!*record->cause)
		record->cause = keep(score, cause);
	record->verdict = MAX(record->verdict, FAULT_CRASHED);
}

/* A skip is no alarm: nobody who reads the summary of a run would look into it. */
static void add_result(struct score *score, struct record *record, const struct faulty_run *run,
		       const struct subtest_result *subtest)
{
	static const enum fault_verdict verdicts[] = { FAULT_CAUGHT, FAULT_NOT_REPEATED,
						       FAULT_BROKEN };
	g_autofree char *line = catch_line(subtest) ?: failure_line(subtest);
	enum evidence kind = BROKEN_SET_UP;

	if (failed_a_check(run->results, subtest->name)) {
		kind = run->again && failed_a_check(run->again, subtest->name) ? CAUGHT_BY :
										 NOT_REPEATED;
	} else if (!subtest->broken) {
		if (subtest_failed(subtest))
			add_crash(score, record, subtest);
		return;
	}
	g_tree_insert(record->lines[kind], keep(score, subtest->name),
		      keep(score, line ?: subtest->reason));
	record->verdict = MAX(record->verdict, verdicts[kind]);
}

void score_add_run(struct score *score, struct record *record, const struct faulty_run *run)
{
	unsigned int ran = 0;

	record->verdict = MAX(record->verdict, FAULT_SURVIVED);
	for (unsigned int i = 0; i < run->results->subtests->len; i++)
		add_result(score, record, run, run->results->subtests->pdata[i]);
	for (unsigned int i = 0; i < run->subtests->len; i++)
		ran += has_run(run->results, run->subtests->pdata[i]);

	if (ran < run->subtests->len && !run->fail_fast) {
		g_autofree char *cause = g_strconcat(run->messages, "\n", record->cause, NULL);

		record->verdict = MAX(record->verdict, ran ? FAULT_CRASHED : FAULT_NOT_LOADED);
		record->cause = keep(score, g_strstrip(cause));
	}
}

static void read_lines(struct document *doc, json_object *object, GTree *lines)
{
	json_object_object_foreach(object, name, line) {
		if (subtest_name_form(name) == NAME_INVALID)
			document_fail(doc, line, "\"%.80s\" is not the name of a subtest", name);
		g_tree_insert(lines, (char *)document_keep(doc, name, -1),
			      (char *)document_text(doc, object, name, REQUIRED));
	}
}

static void read_record(struct document *doc, struct score *score, const char *name,
			json_object *object)
{
	struct record *record =
		score_new_record(score, name, document_word(doc, object, "digest", REQUIRED));

	record->verdict = document_choice(doc, object, "verdict", fault_verdict_names);
	if (record->verdict == FAULT_CAUGHT && !document_flag(doc, object, "confirmed", OPTIONAL))
		record->verdict = FAULT_UNCONFIRMED;
	record->whole_suite = document_flag(doc, object, "whole_suite", OPTIONAL);
	record->fail_fast = document_flag(doc, object, "fail_fast", OPTIONAL);
	record->cause = document_text(doc, object, "cause", OPTIONAL);

	for (int kind = 0; kind < EVIDENCE_KINDS; kind++) {
		json_object *lines = document_member(doc, object, evidence_keys[kind],
						     json_type_object, OPTIONAL);

		if (lines)
			read_lines(doc, lines, record->lines[kind]);
	}
}

static void read_clean(struct document *doc, struct score *score, const char *guest,
		       json_object *object)
{
	struct json_object_iter subtest;

	json_object_object_foreachC(object, subtest)
		set_clean(score, guest, document_keep(doc, subtest.key, -1),
			  document_choice(doc, object, subtest.key, result_names));
}

/* Calls @read for each member of the root's object @key. */
static void read_each(struct document *doc, struct score *score, const char *key,
		      typeof(read_clean) *read)
{
	json_object *parent = document_member(doc, doc->root, key, json_type_object, REQUIRED);

	if (!parent)
		return;
	json_object_object_foreach(parent, name, object)
		if (document_member(doc, parent, name, json_type_object, REQUIRED))
			read(doc, score, name, object);
}

static void read_score(struct document *doc, void *data)
{
	struct score *score = data;

	document_check_version(doc, doc->root, "format", FORMAT);
	if (!g_str_equal(document_word(doc, doc->root, "driver", REQUIRED), score->driver))
		document_fail(doc, NULL, "this is about another version of the driver than %s",
			      score->driver);
	read_each(doc, score, "clean", read_clean);
	read_each(doc, score, "faults", read_record);
}

struct score *score_open(const char *path, const char *driver, GError **error)
{
	g_autoptr(Score) score = g_new0(struct score, 1);

	score->strings = g_string_chunk_new(DOCUMENT_STRING_BLOCK);
	score->driver = keep(score, driver);
	score->clean = tree_new((GDestroyNotify)g_tree_unref);
	score->records = tree_new(record_free);
	if (g_file_test(path, G_FILE_TEST_EXISTS) &&
	    !document_load(path, score->strings, read_score, score, error))
		return NULL;
	return g_steal_pointer(&score);
}

static void write_record(json_object *object, const struct record *record)
{
	enum fault_verdict verdict = verdict_so_far(record);

	json_set_string(object, "digest", record->digest);
	json_set_string(object, "verdict",
			fault_verdict_names[verdict == FAULT_UNCONFIRMED ? FAULT_CAUGHT : verdict]);
	json_set_bool(object, "confirmed", verdict == FAULT_CAUGHT);
	json_set_bool(object, "whole_suite", record->whole_suite);
	json_set_bool(object, "fail_fast", record->fail_fast);
	json_set_word(object, "cause", record->cause);
	for (int kind = 0; kind < EVIDENCE_KINDS; kind++) {
		json_object *lines = json_add_object(object, evidence_keys[kind]);

		for (GTreeNode *line = g_tree_node_first(record->lines[kind]); line;
		     line = g_tree_node_next(line))
			json_set_string(lines, g_tree_node_key(line), g_tree_node_value(line));
	}
}

bool score_save(const struct score *score, const char *path, GError **error)
{
	g_autoptr(json_object) root = json_object_new_object();
	json_object *clean, *records;

	json_set_int(root, "format", FORMAT);
	json_set_string(root, "driver", score->driver);
	clean = json_add_object(root, "clean");
	records = json_add_object(root, "faults");
	for (GTreeNode *guest = g_tree_node_first(score->clean); guest;
	     guest = g_tree_node_next(guest)) {
		json_object *results = json_add_object(clean, g_tree_node_key(guest));

		for (GTreeNode *node = g_tree_node_first(g_tree_node_value(guest)); node;
		     node = g_tree_node_next(node))
			json_set_string(results, g_tree_node_key(node),
					result_names[GPOINTER_TO_INT(g_tree_node_value(node))]);
	}
	for (GTreeNode *fault = g_tree_node_first(score->records); fault;
	     fault = g_tree_node_next(fault))
		write_record(json_add_object(records, g_tree_node_key(fault)),
			     g_tree_node_value(fault));
	return json_save(path, root, error);
}

void score_free(struct score *score)
{
	g_tree_unref(score->clean);
	g_tree_unref(score->records);
	g_string_chunk_free(score->strings);
	g_free(score);
}
