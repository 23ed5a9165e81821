// SPDX-License-Identifier: MIT
/* Appends records to the journal. */
#include "tools/runner/executor/recorder.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tools/runner/records.h"

static FILE *journal;
static char buffer[256 * 1024];
static bool wait_for_disk;
static bool uncommitted;

void give_up(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	_exit(EXECUTOR_UNABLE);
}

void recorder_open(const char *path, bool durable)
{
	journal = fopen(path, "ae");
	if (!journal)
		give_up("cannot open %s: %m", path);
	setvbuf(journal, buffer, _IOFBF, sizeof(buffer));
	wait_for_disk = durable;
}

void record(const char *tag, const char *format, ...)
{
	va_list args;

	fprintf(journal, "%s ", tag);
	va_start(args, format);
	vfprintf(journal, format, args);
	va_end(args);
	fputc('\n', journal);
	if (ferror(journal))
		give_up("cannot write the journal: %m");
	uncommitted = true;
}

void recorder_commit(void)
{
	if (uncommitted && (fflush(journal) || (wait_for_disk && fdatasync(fileno(journal)))))
		give_up("cannot write the journal: %m");
	uncommitted = false;
}
