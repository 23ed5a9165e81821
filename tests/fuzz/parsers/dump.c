// SPDX-License-Identifier: MIT
/* Fuzzes the parser of `intel_gtt -d` dumps, and their decoding for every platform. */
#include "tests/fuzz/parsers/fuzz.h"
#include "tools/tables/dump.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autofree char *text = fuzzed_text(data, size);
	g_autoptr(Dump) dump = NULL;
	GError *error = NULL;
	static FILE *nowhere;

	if (!text)
		return 0;
	dump = dump_parse(FUZZ_FILE, text, &error);
	if (!check_outcome(dump, &error))
		return 0;

	nowhere = nowhere ?: fopen("/dev/null", "we");
	for (int id = 0; id < GTT_PLATFORM_COUNT; id++)
		if (gtt_platforms[id].entry_bytes == dump->entry_bytes)
			dump_print(nowhere, dump, &gtt_platforms[id],
				   size % 2 ? DUMP_NO_DIRECTORY : dump->address);
	return 0;
}
