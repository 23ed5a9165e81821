/* SPDX-License-Identifier: MIT */
/* The things that talk while a subtest runs, each copied into the journal line by line. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define LINE_BYTES 4096 /* a longer line is split */

/* A pipe or a growing file. */
struct stream {
	int fd; /* non-blocking, or -1 */
	const char *tag;
	void (*inspect)(const char *line); /* optional */
	size_t recorded;		   /* bytes, for the present subtest */
	size_t used;
	char line[LINE_BYTES];
};

/* Records the lines that have come. Returns false at the end of the file. */
bool stream_drain(struct stream *stream);

/* Also records a last line that is not yet whole, and renews the allowance for a subtest. */
void stream_end_subtest(struct stream *stream);

/* Opens the kernel log, to be read from the boot or from now. Returns a descriptor to poll. */
int kmsg_open(bool from_boot);

/* Records the messages that have come. Returns true if one was a warning. */
bool kmsg_drain(void);

/* Drains the log, and renews the allowance for a subtest. */
void kmsg_end_subtest(void);
