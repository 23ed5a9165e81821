// SPDX-License-Identifier: MIT
/* Reading journals, whole and torn, and laying the blame for what they log. */
#include "tests/unit/common/refusal.h"
#include "tools/runner/journal.h"

#define HEADER	     "gttcheck-journal 1\n"
#define INIT	     "dmesg <6> [2.0] Run /init as init process\n"
#define ATTEMPT(log) "start igt@t@a\n" log "result pass 0.5\n"

/* Reads one or two journals, and returns the result of @name, or "absent". */
static const char *result_after(const char *first, size_t size, const char *second,
				const char *name)
{
	struct ledger *ledger = ledger_new();
	struct journal *journal = journal_new(ledger, "1.log");
	const struct attempt *attempt;
	const char *result;

	/* Byte by byte, since a reader can catch the executor in the middle of a line. */
	for (size_t i = 0; i < size; i++)
		assert_true(journal_feed(journal, first + i, 1, NULL));
	journal_close(journal);

	journal = journal_new(ledger, "2.log");
	assert_true(journal_feed(journal, second, strlen(second), NULL));
	journal_close(journal);

	attempt = g_hash_table_lookup(ledger->attempts, name);
	result = attempt ? result_names[attempt_result(attempt)] : "absent";
	ledger_free(ledger);
	return result;
}

#define assert_result(text, name, wanted) \
	assert_string_equal(result_after(HEADER text, sizeof(HEADER text) - 1, "", name), wanted)

TEST(a_journal_cut_anywhere_never_gives_a_false_pass)
{
	static const char text[] = HEADER ATTEMPT("") "start igt@t@b\nerr oops\nresult pass 0.25\n";
	size_t first_ends = strlen(HEADER ATTEMPT(""));

	for (size_t size = 0; size < sizeof(text); size++) {
		const char *first = result_after(text, size, "", "igt@t@a");
		const char *second = result_after(text, size, "", "igt@t@b");

		assert_int_equal(!strcmp(first, "pass"), size >= first_ends);
		assert_int_equal(!strcmp(second, "warn"), size == strlen(text));
		assert_string_not_equal(second, "pass");
	}
}

TEST(nothing_after_damage_is_believed)
{
	assert_result(ATTEMPT("\0\0\0\0ning\n"), "igt@t@a", "notrun");
	assert_result(ATTEMPT("what is this\n"), "igt@t@a", "notrun");
	assert_result("start igt@t@a\nresult splendid 1\n", "igt@t@a", "notrun");
	assert_result(ATTEMPT("") "\0\0\0\n", "igt@t@a", "pass");
}

TEST(a_later_journal_settles_an_open_subtest)
{
	static const char open[] = HEADER "start igt@t@a\nerr half way\n";

	assert_string_equal(result_after(open, strlen(open), HEADER ATTEMPT(""), "igt@t@a"),
			    "pass");
	assert_string_equal(result_after(open, strlen(open), HEADER "lost igt@t@a\n", "igt@t@a"),
			    "incomplete");
}

TEST(warnings_spoil_a_pass)
{
	assert_result(ATTEMPT("dmesg <5> [3.0] a notice\n"), "igt@t@a", "pass");
	assert_result(ATTEMPT("dmesg <4> [3.0] a warning\n"), "igt@t@a", "dmesg-warn");
	assert_result(ATTEMPT("dmesg <4> [3.0] hrtimer: interrupt took 9 ns\n"), "igt@t@a", "pass");
	assert_result(ATTEMPT("sim unknown command\n"), "igt@t@a", "warn");
	assert_result(ATTEMPT("note the kernel log overflowed\n"), "igt@t@a", "warn");
}

TEST(an_announced_warning_is_excused_for_one_subtest)
{
#define TWO_ATTEMPTS                                                                     \
	ATTEMPT("dmesg <6> [3.0] add ignored dmesg regex: DMAR\ndmesg <3> [3.1] DMAR\n") \
	"start igt@t@b\ndmesg <3> [3.2] DMAR\nresult pass 0\n"

	assert_result(TWO_ATTEMPTS, "igt@t@a", "pass");
	assert_result(TWO_ATTEMPTS, "igt@t@b", "dmesg-warn");
}

TEST(warnings_outside_subtests_have_stand_ins)
{
	assert_result("dmesg <4> [1.0] tsc: unstable\n" INIT ATTEMPT(""), NAME_OF_BOOT, "absent");
	assert_result("dmesg <3> [1.0] DMAR: bad table\n" INIT ATTEMPT(""), NAME_OF_BOOT,
		      "dmesg-warn");
	assert_result(INIT "dmesg <4> [3.0] WARNING\n" ATTEMPT(""), NAME_OF_BOOT, "dmesg-warn");
	assert_result(INIT "dmesg <4> [3.0] WARNING\n" ATTEMPT(""), "igt@t@a", "pass");
	assert_result(ATTEMPT("") "dmesg <4> [3.0] late\n", NAME_OF_BETWEEN, "dmesg-warn");
	assert_result(ATTEMPT("") "dmesg <6> [3.0] late\n", NAME_OF_BETWEEN, "absent");
}

TEST(another_kind_of_file_is_refused)
{
	struct ledger *ledger = ledger_new();
	struct journal *journal = journal_new(ledger, "1.log");
	GError *error = NULL;

	assert_false(journal_feed(journal, "hello\n", 6, &error));
	assert_refused(&error, "1.log:1: not a journal");
	journal_close(journal);
	ledger_free(ledger);
}

#define FAILED(log)  "start igt@t@a\n" log "result fail 0.5\n"
#define SKIPPED(log) "start igt@t@a\n" log "result skip 0.5\n"
#define NO_PIPE_FILE "err Failed to read the debugfs i915_pipe.\n"
#define NO_ASYNC_FORMATS \
	"err Driver has IN_FORMATS but no IN_FORMATS_ASYNC while supporting async flips\n"

TEST(only_an_older_kernel_excuses_what_igt_misses)
{
	assert_result("fact kernel 6.1.0-40\n" FAILED(NO_PIPE_FILE), "igt@t@a", "skip");
	assert_result(
		"fact kernel 6.1.0-40\n" FAILED("out Subtest a: SUCCESS (0.1s)\n" NO_PIPE_FILE),
		"igt@t@a", "pass");
	assert_result("fact kernel 6.1.0-40\n" FAILED(
			      "err Test assertion failure function check, file\n" NO_PIPE_FILE),
		      "igt@t@a", "fail");
	assert_result("fact kernel 6.1.0-40\n" FAILED("err wrong\n"), "igt@t@a", "fail");
	assert_result("fact kernel 6.12.9\n" FAILED(NO_PIPE_FILE), "igt@t@a", "fail");
	assert_result("fact kernel 6.12.9\n" ATTEMPT(NO_ASYNC_FORMATS), "igt@t@a", "pass");
	assert_result("fact kernel 7.0.1\n" ATTEMPT(NO_ASYNC_FORMATS), "igt@t@a", "warn");
}

TEST(igt_alone_may_explain_a_skip_on_stderr)
{
	assert_result(SKIPPED("err MemFree: 1 kB\n"), "igt@t@a", "warn");
	assert_result("fact suite igt\n" SKIPPED("err MemFree: 1 kB\n"), "igt@t@a", "skip");
	assert_result("fact suite igt\n" SKIPPED("sim unknown command\n"), "igt@t@a", "warn");
}
