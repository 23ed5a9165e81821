// SPDX-License-Identifier: MIT
/* A run's journals on disk, and what they say of its subtests. */
#include "tools/runner/run.h"

#include <string.h>

#include "tools/common/error.h"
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
	g_free(run->folder);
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

static bool load_journal(struct run *run, const char *path, GError **error)
{
	g_autoptr(GBytes) bytes = file_load(path, JOURNAL_MAX_BYTES, error);
	g_autoptr(Journal) journal = journal_new(run->ledger, path);

	if (!bytes || !journal_feed(journal, g_bytes_get_data(bytes, NULL) ?: "",
				    g_bytes_get_size(bytes), error))
		return false;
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

	if (g_mkdir_with_parents(folder, 0777)) {
		fail_errno(error, "cannot make %s", folder);
		return NULL;
	}
	if (!file_save(path, text, -1, error))
		return NULL;
	run->journals++;
	return journal_new(run->ledger, path);
}

/*
 * A journal also breaks off when gttcheck is killed, and that is no fault of the subtest. Only on
 * hardware can a subtest take gttcheck down with it, and then the machine has booted since.
 */
static bool machine_was_lost(const struct run *run)
{
	g_autofree char *boot_id = NULL;

	return run->target->hw && run->lost_subtest &&
	       g_file_get_contents(BOOT_ID_FILE, &boot_id, NULL, NULL) &&
	       g_strcmp0(g_strchomp(boot_id), run_fact(run, FACT_BOOT_ID)) != 0;
}

bool run_record_foregone(struct run *run, GError **error)
{
	g_autoptr(GString) records = g_string_new(NULL);
	g_autoptr(Journal) journal = NULL;
	g_autofree char *text = NULL;
	size_t size;

	if (machine_was_lost(run))
		g_string_append_printf(records, RECORD_LOST " %s\n", run->lost_subtest);

	for (unsigned int i = 0; i < run->subtests->len; i++) {
		const char *name = run->subtests->pdata[i];
		struct expectation expectation = run_expectation(run, name);
		g_autofree char *source = g_strdelimit(g_strdup(expectation.source), "\n", ' ');

		if (!g_strcmp0(expectation.result, EXPECT_SKIP) &&
		    run_judge(run, name) == JUDGED_NOT_RUN)
			g_string_append_printf(records,
					       RECORD_START " %s\n" RECORD_OUT
							    " Skipped: listed in %s\n" RECORD_RESULT
							    " skip 0\n",
					       name, source);
	}
	if (!records->len)
		return true;

	journal = run_new_journal(run, records->str, error);
	return journal && g_file_get_contents(journal->name, &text, &size, error) &&
	       journal_feed(journal, text, size, error);
}

const struct trial *run_trial(const struct run *run, const char *name)
{
	static struct trial *not_run;

	if (!not_run)
		not_run = trial_new("");
	return g_hash_table_lookup(run->ledger->trials, name) ?: not_run;
}

GPtrArray *run_result_names(const struct run *run)
{
	static const char *const stand_ins[] = { NAME_OF_BOOT, NAME_OF_BETWEEN };
	GPtrArray *names = g_ptr_array_copy(run->subtests, NULL, NULL);

	for (size_t i = 0; i < G_N_ELEMENTS(stand_ins); i++)
		if (g_hash_table_contains(run->ledger->trials, stand_ins[i]))
			g_ptr_array_add(names, (char *)stand_ins[i]);
	return names;
}

struct expectation run_expectation(const struct run *run, const char *name)
{
	json_object *entry = json_member(run->expectations, name, json_type_object);

	return (struct expectation){
		.result = json_get_string(entry, "result", NULL),
		.source = json_get_string(entry, "source", "a list"),
		.reason = json_get_string(entry, "reason", ""),
		.shipped = json_get_bool(entry, "shipped", false),
	};
}

enum judgement run_judge(const struct run *run, const char *name)
{
	struct expectation expectation = run_expectation(run, name);

	return trial_judge(run_trial(run, name), &expectation);
}

void run_count(const struct run *run, unsigned int counts[JUDGEMENTS])
{
	g_autoptr(GPtrArray) names = run_result_names(run);

	for (unsigned int i = 0; i < names->len; i++)
		counts[run_judge(run, names->pdata[i])]++;
}

const char *run_fact(const struct run *run, const char *key)
{
	return g_hash_table_lookup(run->ledger->facts, key);
}
