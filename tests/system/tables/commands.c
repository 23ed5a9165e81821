// SPDX-License-Identifier: MIT
/* gttcheck walk and decode as a user runs them, and checked against intel_gtt and intel_reg. */
#include <stdlib.h>
#include <string.h>

#include "tests/system/support/support.h"
#include "tools/common/error.h"
#include "tools/tables/dump.h"

#define ROW "  0x00000000 | 0x0a000015 0x0a001015 0x0a002015 0x0a003015\n"

SYSTEM_TEST(decode_needs_no_gpu)
{
	const char *decoded = "0x0a000015  valid, LLC, page 0x10a000000";

	assert_contains(run_expecting(0, "gttcheck decode --platform hsw pte 0xa000015")->out,
			decoded);
	write_text("dump.txt", "$ intel_gtt -d\n" ROW);
	assert_contains(run_expecting(0, "gttcheck decode --platform hsw dump.txt")->out, decoded);
	assert_contains(run_expecting(0, "sed 's/$/\\r/' dump.txt | iconv -t utf-16 | gzip | "
					 "gttcheck decode --platform hsw -")
				->out,
			decoded);
}

static const char *decode_report(const char *options, const char *name)
{
	return run_expecting(0, "gttcheck decode %s '%s/%s'", options,
			     source("tests/system/tables/reports"), name)
		->out;
}

SYSTEM_TEST(bug_reports_are_explained)
{
	const char *dump = decode_report("--platform hsw", "quoted-dump.txt");
	const char *log = decode_report("", "dmar.txt");
	const char *registers = decode_report("--platform Haswell", "registers.txt");

	assert_contains(dump, "0x00000000-0x00005fff     24 KiB  0x51000015  valid, LLC");
	assert_contains(dump, "0x00008000-0x000fffff    992 KiB  a gap");
	assert_contains(dump, "0x00100000-0x00103fff     16 KiB  0x73000015  valid, LLC");

	assert_contains(log,
			"of the GPU (00:02.0): VT-d refused a read of 0x9a400000, because the page "
			"is not mapped for reading");
	assert_contains(
		log, "of the GPU (00:02.0): VT-d refused a write to 0xfffe2000, because the page "
		     "is not mapped for writing");
	assert_contains(log, "of another device, not the GPU (03:00.0)");

	assert_contains(registers, "0x00000058  mode wb: PTEs are cached, write-back");
	assert_contains(registers, "enables all 512 PDEs");
	assert_contains(registers, "the directory is at 0x7fda0000");
}

/* Each filter is something that happens to a file on its way into a bug report. */
SYSTEM_TEST(reports_survive_the_mail)
{
	static const char *const names[] = { "dmar.txt",	  "journal.txt",
					     "registers.txt",	  "quoted-dump.txt",
					     "error-3.2-snb.txt", "error-4.4-ivb.txt",
					     "error-6.1-bdw.txt" };
	static const char *const filters[] = {
		"sed 's/$/\\r/' | iconv -t utf-16 | xz",
		"sed 's/^/> >> /; 1i Hello,\\n\\nOn Monday you wrote:' && echo '> Any idea?'",
		"fold -s -w 64 | sed 's/^/> /'",
		"sed 'G; s/ /\\xc2\\xa0/'",
	};

	for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
		const char *options = g_str_has_prefix(names[i], "error") ? "" : "--platform hsw";
		const char *clean = decode_report(options, names[i]);

		for (size_t j = 0; j < G_N_ELEMENTS(filters); j++)
			assert_string_equal(run_expecting(0, "(%s) <'%s/%s' | gttcheck decode %s -",
							  filters[j],
							  source("tests/system/tables/reports"),
							  names[i], options)
						    ->out,
					    clean);
	}
}

static void assert_refused(const char *arguments, const char *message)
{
	const struct outcome *outcome = run_expecting(EXIT_USAGE, "gttcheck %s", arguments);

	assert_contains(outcome->err, message);
	assert_string_equal(outcome->out, "");
}

SYSTEM_TEST(bad_input_is_explained)
{
	write_text("dump.txt", ROW);
	write_text("prose.txt", "It hangs.\nKernel: 6.1\nPCI ID: 0x0416\nHEAD: 0x00000010\n");
	write_text("cut.txt", ROW "  0x00004000 | 0x0a004015 0x0a0");
	assert_refused("decode pte 1", "give --platform");
	assert_refused("decode --platform skl pte 1", "'skl' is not one of snb");
	assert_refused("decode --platform hsw pte", "give the pte value");
	assert_refused("decode --platform hsw pte 1 nonsense", "\"nonsense\" is not a hexadecimal");
	assert_refused("decode --platform hsw absent.txt", "absent.txt");
	assert_refused("decode --platform hsw cut.txt", "cut.txt:2: \"0x0a0\" has neither");
	assert_refused("decode --platform bdw dump.txt", "have 4 bytes, but Broadwell's have 8");
	assert_refused("decode --platform hsw --directory 0x1234 dump.txt",
		       "no value of PP_DIR_BASE");
	assert_refused("decode dump.txt", "give --platform");
	assert_refused("decode --platform haswel dump.txt", "did you mean hsw");
	assert_refused("decode dump.txt cut.txt", "give one file");
	assert_refused("decode /dev/null", "the file is empty");
	assert_refused("decode prose.txt", "no error state, kernel log or output of intel_reg");
	assert_refused("decode /bin/sh", "not a text file");
	assert_refused("walk --sim broadwel", "did you mean bdw");
	assert_refused("walk nowhere", "\"nowhere\" is not a hexadecimal address");
	assert_refused("walk --json 0x1000", "takes no address");
}

static void assert_same_entries(void)
{
	g_autofree char *text = g_strdup(read_text("dump"));
	g_autoptr(Paste) paste = paste_new("dump", text);
	g_autoptr(Dump) dump = dump_parse(paste, NULL);
	g_autofree uint64_t *ours = NULL;
	size_t bytes;

	assert_non_null(dump);
	assert_true(g_file_get_contents("entries", (char **)&ours, &bytes, NULL));
	assert_int_equal(dump->entries->len * sizeof(uint64_t), bytes);
	for (size_t i = 0; i < dump->entries->len; i++) {
		assert_int_equal(g_array_index(dump->entries, struct dump_entry, i).address,
				 i * GTT_PAGE);
		assert_int_equal(g_array_index(dump->entries, struct dump_entry, i).value, ours[i]);
	}
}

static void assert_same_registers(void)
{
	g_auto(GStrv) lines = g_strsplit(read_text("registers"), "\n", -1);
	const char *theirs = read_text("intel_reg");

	assert_true(g_strv_length(lines) > 1);
	for (char **line = lines; *line && **line; line++) {
		g_autofree char *wanted = g_strdup_printf("(%.10s): %s", *line, *line + 11);

		assert_contains(theirs, wanted);
	}
}

/* One boot runs IGT's tools, and then @commands, in the present folder. */
static void compare_with_igt(const char *platform, const char *commands)
{
	g_autofree char *script = g_strdup_printf(
		"%s 'intel_gtt -d > /run/dump && intel_reg read $(cut -c-10 registers) > "
		"intel_reg'\n"
		"cp /run/dump .\n%s\n",
		built("tests/system/tables/write-snapshot"), commands);

	write_text("script", script);
	run_expecting(0, "gttcheck exec --sim %s --out . -- sh -e script", platform);
	assert_same_entries();
	assert_same_registers();
}

SYSTEM_TEST(haswell_agrees_with_igt)
{
	const char *ranges;

	compare_with_igt("hsw",
			 "gttcheck walk --hw > ranges\ngttcheck walk --hw --json > map.json");
	ranges = read_text("ranges");
	assert_contains(ranges, "16 KiB  ring (vecs0)");
	assert_contains(ranges, "4 KiB  status page (bcs0)");
	assert_contains(ranges, "68 KiB  context (rcs0)");
	assert_contains(ranges, "2 MiB  page directory");
	assert_contains(ranges, "4 KiB  workaround page");
	assert_contains(strstr(ranges, "Aliasing PPGTT"), "workaround batch (rcs0)");

	run_expecting(0, "cp %s . && gttcheck report .",
		      source("tests/system/report/format-1/gttcheck/results.json"));
	assert_contains(read_text("report.html"), "Address space");
	assert_contains(run_expecting(0, "gttcheck decode --platform hsw dump --directory "
					 "$(sed -n 's/.*PP_DIR_BASE //p' ranges)")
				->out,
			"PDE: valid, table at");
}

/* walk binds its batch in a new context; --context must show another context's tables. */
SYSTEM_TEST(broadwell_agrees_with_igt)
{
	const char *own, *drivers;

	compare_with_igt("bdw", "gttcheck walk --hw > ranges\n"
				"image=$(grep -F 'context (rcs0) ' ranges | cut -c3-12)\n"
				"gttcheck walk --hw --context $image 0x800000000000 > levels");
	own = strstr(read_text("ranges"), "PML4 at");
	drivers = strstr(read_text("levels"), "PML4 at");
	assert_contains(own, "64 KiB  object");
	assert_contains(drivers, "PML4E[256]");
	assert_contains(drivers, "(the PPGTT's scratch page)");
	assert_memory_not_equal(own, drivers, strcspn(own, "\n"));
}

SYSTEM_TEST(walk_starts_a_guest)
{
	const char *levels = run_expecting(0, "gttcheck walk --sim ivb 0x7ffff010")->out;

	assert_contains(levels, "GGTT[524287]");
	assert_contains(levels, "byte 0x10 of the workaround page at 0x7ffff000");
	assert_contains(levels, "PDE[511]");
	assert_contains(levels, "PTE[1023]");
}
