/* SPDX-License-Identifier: MIT */
/* The sections of a report. Each takes the list of struct stored_run that runs_load() gives. */
#pragma once

#include "tools/report/page.h"
#include "tools/results/run.h"

/* How a verdict looks. */
struct look {
	const char *style; /* a class of the style sheet */
	const char *sign;
	const char *words;
};

extern const struct look grade_looks[GRADE_COUNT];
extern const struct look finding_looks[FINDING_COUNT];

/* Claims against runs. A cell links to the first of its failures. */
void section_claims(struct page *page, const GPtrArray *runs);

/* Each failed subtest with its logs. The id is FAILURE_ID, from the run's and its own index. */
#define FAILURE_ID "failure-%u-%u"
void section_failures(struct page *page, const GPtrArray *runs);

/* The subtests that were skipped, by reason. */
void section_skips(struct page *page, const GPtrArray *runs);

/* The answers to the performance claims, the charts and the figures. */
void section_performance(struct page *page, const GPtrArray *runs);

void section_maps(struct page *page, const GPtrArray *runs);

/* What each run ran on, and the result of each of its subtests. */
void section_runs(struct page *page, const GPtrArray *runs);

/* Opens a <details> element about one run, with its name and @facts as the summary. */
void section_open_run(struct page *page, const struct stored_run *run, const struct facts *facts,
		      bool unfolded);
