/* SPDX-License-Identifier: MIT */
/* What a campaign has learnt, as faults.json and as a table. docs/faults.md describes both. */
#pragma once

#include "tools/faults/fault.h"
#include "tools/results/results.h"

/* In the order in which one overrides another. */
enum fault_verdict {
	FAULT_UNTRIED,
	FAULT_PENDING,
	FAULT_SURVIVED,
	FAULT_BROKEN,
	FAULT_NOT_REPEATED,
	FAULT_UNOBSERVABLE, /* this and all that follow are no reason to fail a campaign */
	FAULT_CRASHED,
	FAULT_NOT_LOADED,
	FAULT_UNCONFIRMED,
	FAULT_CAUGHT,
	FAULT_VERDICTS,
};

extern const char *const fault_verdict_names[FAULT_VERDICTS + 1];

/* What a subtest that passes on the clean driver can say of a fault, besides passing. */
enum evidence {
	CAUGHT_BY,
	NOT_REPEATED,
	BROKEN_SET_UP,
	EVIDENCE_KINDS,
};

/* The runs of one fault. */
struct record {
	const char *digest;
	enum fault_verdict verdict; /* so far; score_verdict() has the last word */
	bool pending;		    /* more subtests are about to run */
	bool whole_suite;
	bool fail_fast;		      /* a run ended at a catch, and left subtests out */
	const char *cause;	      /* of a crash or a failure to load; else "" */
	GTree *lines[EVIDENCE_KINDS]; /* the names of subtests to their failure lines */
};

struct score {
	const char *driver; /* the Debian version */
	GTree *clean;	    /* by guest, a tree of results by subtest */
	GTree *records;	    /* the names of faults to struct record */
	GStringChunk *strings;
};

/* Loads the score in @path, which must be for @driver. Without such a file, it starts empty. */
struct score *score_open(const char *path, const char *driver, GError **error);
bool score_save(const struct score *score, const char *path, GError **error);
void score_free(struct score *score);

typedef struct score Score;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Score, score_free)

void score_add_clean(struct score *score, const char *guest, const struct results *results);
enum result score_clean_result(const struct score *score, const char *guest, const char *subtest);

/* Returns the record of @fault; NULL if there is none, or the fault has changed since. */
struct record *score_record(const struct score *score, const struct fault *fault);

/* Gives a fault an empty record, in place of any that it had. */
struct record *score_new_record(struct score *score, const char *name, const char *digest);

/* A run on a faulty driver. */
struct faulty_run {
	GPtrArray *subtests; /* the names of those to run, which all pass on the clean driver */
	bool fail_fast;
	const struct results *results;
	const char *messages;	     /* why it ended early, if it did */
	const struct results *again; /* of the subtests that failed a check, from another boot */
};

bool has_run(const struct results *results, const char *name);

/* Tells whether a subtest failed one of its checks. A broken set-up is not that. */
bool failed_a_check(const struct results *results, const char *name);

void score_add_run(struct score *score, struct record *record, const struct faulty_run *run);
enum fault_verdict score_verdict(const struct score *score, const struct fault *fault);

/* Returns the verdict on @fault and the evidence for it, for the terminal. */
char *table_line(const struct score *score, const struct fault *fault);

/* Returns the totals for @faults: "12 faults: 11 caught, 1 survived". */
char *table_totals(const struct score *score, GPtrArray *faults);

/* Returns faults.md for those of @faults that were tried; @catalog has the struct subtests. */
char *table_markdown(const struct score *score, GPtrArray *faults, GPtrArray *catalog);
