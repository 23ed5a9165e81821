// SPDX-License-Identifier: MIT
/* A run's journals on disk, and what they say of its subtests. */
#include "tools/runner/run.h"

#include <string.h>

#include "lib/protocol.h"
#include "tools/common/text.h"
#include "tools/runner/plan.h"
#include "tools/runner/records.h"

#define JOURNAL_SUFFIX	  ".log"
#define JOURNAL_MAX_BYTES MIB(1024)
#define MAX_JOURNALS	  100000

void run_free(struct run *run)
{
	g_ptr_array_unref(run->subtests);
	target_free(run->target);
	ledger_free(run->ledger);
	g_clear_error(&run->trouble);
	g_free(run->lost_subtest);
	g_hash_table_unref(run->expectations);
	g_free(run);
}

char *run_journal_path(const struct run *run, unsigned int number)
{
	return g_strdup_printf("%s/" JOURNAL_FOLDER "/%u" JOURNAL_SUFFIX, run->folder, number);
}

static unsigned int last_journal_number(const struct run *run)
{
	g_autofree char *folder = g_build_filename(run->folder, JOURNAL_FOLDER, NULL);
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	unsigned int last = 0;
	const char *name;

	while (dir && (name = g_dir_read_name(dir))) {
		char *suffix;
		guint64 number = g_ascii_strtoull(name, &suffix, 10);

		if (g_str_equal(suffix, JOURNAL_SUFFIX) && number <= MAX_JOURNALS)
			last = MAX(last, number);
	}
	return last;
}

/* A journal that has been through an editor may be in UTF-16, or end its lines in CR alone. */
static GBytes *load_records(const char *path, GError **error)
{
	GBytes *bytes = file_load(path, JOURNAL_MAX_BYTES, error);
	size_t size = 0;
	const char *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
	bool foreign = size && (memchr(data, '\0', MIN(size, strlen(JOURNAL_MAGIC))) ||
				!memchr(data, '\n', size));
	char *text = foreign ? text_decode(path, data, size, NULL) : NULL;

	if (!text)
		return bytes;
	g_bytes_unref(bytes);
	return g_bytes_new_take(text, strlen(text));
}

static bool load_journal(struct run *run, const char *path, GError **error)
{
	g_autoptr(GBytes) bytes = load_records(path, error);
	g_autoptr(Journal) journal = journal_new(run->ledger, path);

	if (!bytes || !journal_feed(journal, g_bytes_get_data(bytes, NULL) ?: "",
				    g_bytes_get_size(bytes), error))
		return false;
	journal_take_last_line(journal);
	if (journal->damaged)
		warn_user("%s:%u: a damaged record; the results after it count as not run", path,
			  journal->lines);

	g_clear_pointer(&run->lost_subtest, g_free);
	if (journal->running && !journal->ended)
		run->lost_subtest = g_strdup(journal->running->name);
	return true;
}

bool run_load_journals(struct run *run, GError **error)
{
	run->journals = last_journal_number(run);
	for (unsigned int number = 1; number <= run->journals; number++) {
		g_autofree char *path = run_journal_path(run, number);

		if (g_file_test(path, G_FILE_TEST_EXISTS) && !load_journal(run, path, error))
			return false;
	}
	g_ptr_array_set_size(run->ledger->finished, 0);
	return true;
}

struct journal *run_new_journal(struct run *run, const char *records, GError **error)
{
	g_autofree char *path = run_journal_path(run, run->journals + 1);
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *text = g_strdup_printf(JOURNAL_MAGIC " %d\n" RECORD_TIME " %.3f\n%s",
						JOURNAL_FORMAT, time_of_day(), records);

	if (!file_make_folder(folder, error) || !file_save(path, text, -1, error))
		return NULL;
	run->journals++;
	return journal_new(run->ledger, path);
}

/*
 * A journal also breaks off when gttcheck is killed, and the subtest is not to blame. Only on
 * hardware can a subtest take gttcheck down with it, and then the machine has booted since.
 */
static bool machine_was_lost(const struct run *run)
{
	g_autofree char *boot_id = NULL;

	return run->target->hw && run->lost_subtest &&
	       g_file_get_contents(BOOT_ID_FILE, &boot_id, NULL, NULL) &&
	       g_strcmp0(g_strchomp(boot_id), run_fact(run, FACT_BOOT_ID)) != 0;
}

bool run_record_known_results(struct run *run, GError **error)
{
	g_autoptr(GString) records = g_string_new(NULL);
	g_autoptr(Journal) journal = NULL;
	g_autofree char *text = NULL;
	size_t size;

	if (machine_was_lost(run))
		g_string_append_printf(records, RECORD_LOST " %s\n", run->lost_subtest);

	for (unsigned int i = 0; i < run->subtests->len; i++) {
		struct subtest_result subtest = run_result(run, run->subtests->pdata[i]);
		g_autofree char *source =
			g_strdelimit(g_strdup(subtest.expected->source), "\n", ' ');

		if (!g_str_equal(subtest.expected->result, EXPECT_SKIP) ||
		    subtest.result != RESULT_NOTRUN)
			continue;
		g_string_append_printf(records, RECORD_START " %s\n", subtest.name);
		g_string_append(records, RECORD_OUT " " GTT_LINE_SKIPPED);
		/* The only skips that we ship are those that the simulator cannot run. */
		if (subtest.expected->shipped)
			g_string_append_printf(records, "beyond the model: %s\n",
					       subtest.expected->reason);
		else
			g_string_append_printf(records, "listed in %s\n", source);
		g_string_append(records, RECORD_RESULT " skip 0\n");
	}
	if (!records->len)
		return true;

	journal = run_new_journal(run, records->str, error);
	return journal && g_file_get_contents(journal->name, &text, &size, error) &&
	       journal_feed(journal, text, size, error);
}

struct subtest_result run_result(const struct run *run, const char *name)
{
	const struct expectation *expected = g_hash_table_lookup(run->expectations, name);
	const struct attempt *attempt = g_hash_table_lookup(run->ledger->attempts, name);
	struct subtest_result subtest = {
		.name = name,
		.claim = g_hash_table_lookup(run->plan->claims, name) ?: "",
		.result = attempt ? attempt_result(attempt) : RESULT_NOTRUN,
		.seconds = attempt ? attempt->seconds : 0,
		.expected = expected ?: &unlisted,
	};

	for (int log = 0; log < LOG_KINDS; log++)
		subtest.logs[log] = attempt ? attempt->logs[log]->str : "";
	subtest_judge(&subtest, run->plan->strings);
	return subtest;
}

static void add_result(struct results *results, const struct run *run, const char *name)
{
	struct subtest_result subtest = run_result(run, name);

	if (!is_stand_in(name) || subtest.result != RESULT_NOTRUN)
		results_add(results, &subtest);
}

struct results *run_results(const struct run *run)
{
	struct results *results = results_new();
	struct facts *facts = &results->facts;

	results->name = run->name;
	results->uname = run_fact(run, FACT_UNAME) ?: "";
	results->trouble = run->trouble ? run->trouble->message : "";
	results->start = run->ledger->first_time;
	results->end = run->ledger->last_time;

	*facts = facts_of_target(run->target, run->driver_sha256);
	facts->platform = run->platform;
	facts->origin = run->simulated ? ORIGIN_SIMULATED : ORIGIN_HARDWARE;
	facts->device_id = run_fact(run, FACT_DEVICE_ID) ?: "";
	facts->kernel = run_fact(run, FACT_KERNEL) ?: "";
	facts_take_uname(facts, results->uname, run->plan->strings);

	for (unsigned int i = 0; i < run->subtests->len; i++)
		add_result(results, run, run->subtests->pdata[i]);
	add_result(results, run, NAME_OF_BOOT);
	add_result(results, run, NAME_OF_BETWEEN);
	return results;
}

const char *run_fact(const struct run *run, const char *key)
{
	return g_hash_table_lookup(run->ledger->facts, key);
}
