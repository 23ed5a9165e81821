/* SPDX-License-Identifier: MIT */
/*
 * What gttcheck and its executor agree on. The executor runs subtests where the GPU is, in a
 * guest or on this machine, and appends what it sees to a journal: one record a line, a tag and
 * its text. It only records the logs; gttcheck decides what they mean.
 */
#pragma once

#define JOURNAL_MAGIC  "gttcheck-journal"
#define JOURNAL_FORMAT 1

#define RECORD_TIME    "time"	 /* seconds since 1970 */
#define RECORD_FACT    "fact"	 /* KEY VALUE, about the machine */
#define RECORD_START   "start"	 /* igt@BINARY@SUBTEST is about to run */
#define RECORD_OUT     "out"	 /* a line of its standard output */
#define RECORD_ERR     "err"	 /* a line of its standard error */
#define RECORD_DMESG   "dmesg"	 /* <LEVEL> [SECONDS] TEXT, from the kernel log */
#define RECORD_SIM     "sim"	 /* a complaint from the simulator */
#define RECORD_NOTE    "note"	 /* something wrong that the runner saw */
#define RECORD_RESULT  "result"	 /* RESULT SECONDS, before the logs are taken into account */
#define RECORD_CONSOLE "console" /* the guest's console, for the subtest that started last */
#define RECORD_LOST    "lost"	 /* the machine went down under this unfinished subtest */
#define RECORD_END     "end"	 /* the time when gttcheck saw the executor end */

#define FACT_UNAME     "uname"
#define FACT_KERNEL    "kernel"
#define FACT_DEVICE_ID "device_id"
#define FACT_BOOT_ID   "boot_id"
#define FACT_SUITE     "suite" /* "igt", or absent for our own */
#define BOOT_ID_FILE   "/proc/sys/kernel/random/boot_id"

#define NAME_PREFIX "igt@"

/* Exit codes of IGT's protocol. */
#define IGT_EXIT_SKIP	 77
#define IGT_EXIT_INVALID 79
#define IGT_EXIT_ABORT	 112

/* Kernel messages of this level or a lower one are warnings. */
#define KERN_WARNING_LEVEL 4

enum executor_exit {
	EXECUTOR_DONE = 0,
	EXECUTOR_UNFIT = 3,  /* a subtest left the machine unfit for more, as the journal says */
	EXECUTOR_UNABLE = 4, /* it cannot work, and has said why on stderr */
};

/*
 * Three watchdogs stand behind each other: the test binary's, the executor's and gttcheck's. Each
 * step from one to the next, and from one signal to the next, waits this many seconds.
 */
static inline int grace_seconds(int timeout)
{
	const int least = 2, most = 10;

	return timeout < least ? least : timeout > most ? most : timeout;
}
