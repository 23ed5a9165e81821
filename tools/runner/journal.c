// SPDX-License-Identifier: MIT
/* Turns the records of a journal into attempts. */
#include "tools/runner/journal.h"

#include <math.h>
#include <string.h>

#include "tools/common/error.h"
#include "tools/common/text.h"
#include "tools/results/stored_run.h"
#include "tools/runner/catalog.h"
#include "tools/runner/records.h"

struct ledger *ledger_new(void)
{
	struct ledger *ledger = g_new0(struct ledger, 1);

	ledger->attempts =
		g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)attempt_free);
	ledger->facts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	ledger->finished = g_ptr_array_new_with_free_func(g_free);
	return ledger;
}

void ledger_free(struct ledger *ledger)
{
	g_hash_table_unref(ledger->attempts);
	g_hash_table_unref(ledger->facts);
	g_ptr_array_unref(ledger->finished);
	g_free(ledger);
}

struct journal *journal_new(struct ledger *ledger, const char *name)
{
	struct journal *journal = g_new0(struct journal, 1);

	journal->ledger = ledger;
	journal->name = g_strdup(name);
	journal->unread = g_string_new(NULL);
	journal->expected_warnings = g_ptr_array_new_with_free_func((GDestroyNotify)g_regex_unref);
	return journal;
}

/* A line that comes while no subtest runs goes to a stand-in. */
static struct attempt *attempt_for_log(struct journal *journal)
{
	if (!journal->running && !journal->outside) {
		journal->outside = attempt_new(journal->steps ? NAME_OF_BETWEEN : NAME_OF_BOOT);
		journal->outside->reported = RESULT_PASS;
	}
	return journal->latest = journal->running ?: journal->outside;
}

/* A stand-in joins the results only if something went wrong. It adds up over all boots. */
static void close_stand_in(struct journal *journal)
{
	struct attempt *attempt = g_steal_pointer(&journal->outside), *earlier;
	struct ledger *ledger = journal->ledger;

	journal->latest = NULL;
	g_ptr_array_set_size(journal->expected_warnings, 0);
	if (!attempt)
		return;

	earlier = g_hash_table_lookup(ledger->attempts, attempt->name);
	if (attempt_result(attempt) != RESULT_PASS && !earlier) {
		g_hash_table_replace(ledger->attempts, attempt->name, attempt);
		g_ptr_array_add(ledger->finished, g_strdup(attempt->name));
		return;
	}
	for (int log = 0; log < LOG_KINDS && attempt_result(attempt) != RESULT_PASS; log++)
		g_string_append(earlier->logs[log], attempt->logs[log]->str);
	attempt_free(attempt);
}

static bool parse_seconds(const char *text, double *seconds)
{
	char *end;

	*seconds = g_ascii_strtod(text, &end);
	return end != text && !*end && isfinite(*seconds) && *seconds >= 0;
}

static bool read_time(struct journal *journal, char *text)
{
	struct ledger *ledger = journal->ledger;
	double time;

	if (!parse_seconds(text, &time))
		return false;
	ledger->first_time = ledger->first_time ? MIN(ledger->first_time, time) : time;
	ledger->last_time = MAX(ledger->last_time, time);
	return true;
}

static bool read_fact(struct journal *journal, char *text)
{
	const char *key = strsep(&text, " ");

	if (text)
		g_hash_table_insert(journal->ledger->facts, g_strdup(key),
				    text_printable(text, -1));
	return text;
}

static bool read_start(struct journal *journal, char *name)
{
	struct attempt *earlier = g_hash_table_lookup(journal->ledger->attempts, name);

	if (journal->running || subtest_name_form(name) == NAME_INVALID || is_stand_in(name))
		return false;

	close_stand_in(journal);
	/* Another open journal may point at the earlier attempt, so that is reused. */
	if (earlier) {
		earlier->reported = RESULT_NOTRUN;
		for (int log = 0; log < LOG_KINDS; log++)
			g_string_truncate(earlier->logs[log], 0);
	}
	journal->running = journal->latest = earlier ?: attempt_new(name);
	journal->running->upstream = g_hash_table_contains(journal->ledger->facts, FACT_SUITE);
	if (!earlier)
		g_hash_table_insert(journal->ledger->attempts, journal->running->name,
				    journal->running);
	journal->steps++;
	return true;
}

static bool read_result(struct journal *journal, char *text)
{
	const char *word = strsep(&text, " ");
	struct attempt *attempt = journal->running;
	enum result result;

	if (!attempt || !text || !result_parse(word, &result) ||
	    !parse_seconds(text, &attempt->seconds))
		return false;

	attempt->reported = result;
	journal->running = NULL;
	journal->steps++;
	g_ptr_array_set_size(journal->expected_warnings, 0);
	g_ptr_array_add(journal->ledger->finished, g_strdup(attempt->name));
	return true;
}

static bool read_lost(struct journal *journal, char *name)
{
	struct attempt *attempt = g_hash_table_lookup(journal->ledger->attempts, name);

	if (attempt && attempt->reported == RESULT_NOTRUN) {
		attempt->reported = RESULT_INCOMPLETE;
		attempt_log(attempt, LOG_STDERR, RUNNER_PREFIX,
			    "the machine went down during this subtest");
		g_ptr_array_add(journal->ledger->finished, g_strdup(name));
	}
	return true;
}

/* Takes a record that is a line of some log. */
static bool read_log(struct journal *journal, const char *tag, const char *text)
{
	if (g_str_equal(tag, RECORD_OUT)) {
		attempt_log(attempt_for_log(journal), LOG_STDOUT, "", text);
	} else if (g_str_equal(tag, RECORD_ERR)) {
		attempt_log_stderr(attempt_for_log(journal), text,
				   g_hash_table_lookup(journal->ledger->facts, FACT_KERNEL));
	} else if (g_str_equal(tag, RECORD_NOTE)) {
		attempt_log(attempt_for_log(journal), LOG_STDERR, RUNNER_PREFIX, text);
	} else if (g_str_equal(tag, RECORD_SIM)) {
		attempt_log(attempt_for_log(journal), LOG_STDERR, SIMULATOR_PREFIX, text);
		journal->sim_lines++;
	} else if (g_str_equal(tag, RECORD_DMESG)) {
		attempt_log_kernel(attempt_for_log(journal), text, journal->expected_warnings);
	} else if (g_str_equal(tag, RECORD_CONSOLE)) {
		attempt_log(journal->latest ?: attempt_for_log(journal), LOG_CONSOLE, "", text);
	} else {
		return false;
	}
	return true;
}

static bool read_end(struct journal *journal, char *text)
{
	journal->ended = true;
	return read_time(journal, text);
}

static bool read_record(struct journal *journal, char *line)
{
	static const struct {
		const char *tag;
		bool (*read)(struct journal *journal, char *text);
	} readers[] = {
		{ RECORD_TIME, read_time },   { RECORD_FACT, read_fact },
		{ RECORD_START, read_start }, { RECORD_RESULT, read_result },
		{ RECORD_LOST, read_lost },   { RECORD_END, read_end },
	};
	char *text = g_strchug(line);
	const char *tag = strsep(&text, " \t");

	for (size_t i = 0; i < G_N_ELEMENTS(readers); i++)
		if (g_str_equal(tag, readers[i].tag))
			return text && readers[i].read(journal, g_strstrip(text));
	return !*tag || read_log(journal, tag, text ?: "");
}

static bool read_header(struct journal *journal, const char *line, GError **error)
{
	const char *magic = strstr(line, JOURNAL_MAGIC " ");

	journal->begun = line[strspn(line, " \t")];
	if (!journal->begun)
		return true;
	if (!magic)
		return fail_input(error, "%s:1: not a journal of gttcheck", journal->name);
	if (g_ascii_strtoll(magic + strlen(JOURNAL_MAGIC), NULL, 10) != JOURNAL_FORMAT)
		return fail_input(error, "%s:1: this gttcheck reads only journals of format %d",
				  journal->name, JOURNAL_FORMAT);
	return true;
}

bool journal_feed(struct journal *journal, const char *bytes, size_t size, GError **error)
{
	const char *end = bytes + size, *newline;
	GString *line = journal->unread;

	while (!journal->damaged && (newline = memchr(bytes, '\n', end - bytes))) {
		g_string_append_len(line, bytes, newline - bytes);
		bytes = newline + 1;
		if (line->len && line->str[line->len - 1] == '\r')
			g_string_truncate(line, line->len - 1);
		if (strstr(line->str, NO_BREAK_SPACE))
			g_string_replace(line, NO_BREAK_SPACE, " ", 0);

		/* A power cut can leave a stretch of zeroes where records were. */
		journal->lines++;
		if (strlen(line->str) != line->len)
			journal->damaged = true;
		else if (journal->begun)
			journal->damaged = !read_record(journal, line->str);
		else if (!read_header(journal, line->str, error))
			return false;
		g_string_truncate(line, 0);
	}
	if (!journal->damaged)
		g_string_append_len(line, bytes, end - bytes);
	return true;
}

void journal_take_last_line(struct journal *journal)
{
	char *line = g_strstrip(journal->unread->str);

	/* A result is the one record that shows it is whole, but for the last digits of its time.
	 */
	if (!journal->damaged && g_str_has_prefix(line, RECORD_RESULT " "))
		read_record(journal, line);
	g_string_truncate(journal->unread, 0);
}

void journal_close(struct journal *journal)
{
	close_stand_in(journal);
	g_ptr_array_unref(journal->expected_warnings);
	g_string_free(journal->unread, TRUE);
	g_free(journal->name);
	g_free(journal);
}

char *journal_last_driver_message(const char *run_folder)
{
	g_autofree char *path = g_build_filename(run_folder, JOURNAL_FOLDER, "1.log", NULL);
	g_autofree char *journal = text_load(path, JSON_MAX_BYTES, NULL);
	g_auto(GStrv) parts = g_regex_split_simple("^" RECORD_DMESG " <[0-5]> \\S+ (i915\\b.*)",
						   journal ?: "", G_REGEX_MULTILINE, 0);
	unsigned int count = g_strv_length(parts);

	return count > 2 ? g_strdup(parts[count - 2]) : NULL;
}
