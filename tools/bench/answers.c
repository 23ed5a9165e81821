// SPDX-License-Identifier: MIT
/* Answers each performance claim, in a sentence, from the figures of a run. */
#include "tools/bench/answers.h"

#include <math.h>

#include "tools/bench/figures.h"

/* What the claims' "hardly matters" and "adds little" are taken to mean, as shares of a miss. */
#define HARDLY 0.05
#define LITTLE 0.10

enum verdict {
	NOT_MEASURED,
	NO_DIFFERENCE,
	HOLDS,
	FAILS,
};

static const char *const verdict_names[] = { "not-measured", "no-difference", "holds", "fails" };

struct answer {
	json_object *root;
	bool simulated;
	GString *sentence; /* without its full stop */
	json_object *evidence;
};

#define say(answer, ...) g_string_append_printf((answer)->sentence, __VA_ARGS__)

/* Adds a figure to the sentence, as "141.2 ± 1.3 ns", and to the evidence. */
static void cite(struct answer *answer, const char *before, json_object *figure)
{
	struct gtt_estimate estimate = bench_figure_estimate(figure);

	say(answer, "%s%.1f ± %.1f %s", before, fabs(estimate.value) < 0.05 ? 0 : estimate.value,
	    (estimate.high - estimate.low) / 2, json_get_string(figure, "unit", ""));
	json_object_array_add(answer->evidence,
			      json_object_new_string(json_get_string(figure, "name", "")));
}

static enum verdict not_measured(struct answer *answer, const char *why)
{
	say(answer, "Not measured: %s", why);
	return NOT_MEASURED;
}

/* HOLDS if @figure is better than @baseline, FAILS if it is worse, beyond noise and @tolerance. */
static enum verdict weigh(json_object *figure, json_object *baseline, double tolerance,
			  size_t comparisons)
{
	struct gtt_estimate ours = bench_figure_estimate(figure);
	struct gtt_estimate theirs = bench_figure_estimate(baseline);
	bool higher_is_better = g_str_equal(json_get_string(figure, "better", ""), "higher");

	tolerance = fmax(tolerance, fmax(json_get_number(figure, "tolerance", 0),
					 json_get_number(baseline, "tolerance", 0)));
	if (!gtt_estimates_differ(ours, theirs, tolerance, comparisons))
		return NO_DIFFERENCE;
	return (ours.value > theirs.value) == higher_is_better ? HOLDS : FAILS;
}

static enum verdict answer_miss_cost(struct answer *answer)
{
	static const char *const findings[] = {
		[NO_DIFFERENCE] = "There is no difference between a PPGTT miss and a GGTT miss",
		[HOLDS] = "A PPGTT miss costs less than a GGTT miss",
		[FAILS] = "A PPGTT miss costs more than a GGTT miss",
	};
	json_object *facts = json_member(answer->root, "gttcheck", json_type_object);
	const char *mode = json_get_string(facts, "default_mode", "ppgtt");
	json_object *ppgtt = bench_figure(answer->root, "tlb/miss/", mode);
	json_object *ggtt = bench_figure(answer->root, "tlb/miss/", "ggtt");
	enum verdict verdict;

	if (!ppgtt || !ggtt)
		return not_measured(answer, "this takes the cost of a miss in both tables");

	verdict = weigh(ppgtt, ggtt, 0, 1);
	say(answer, "%s", findings[verdict]);
	cite(answer, ": ", ppgtt);
	cite(answer, " against ", ggtt);
	return verdict;
}

static bool any_two_differ(GPtrArray *figures)
{
	size_t pairs = figures->len * (figures->len - 1) / 2;

	for (unsigned int i = 0; i < figures->len; i++)
		for (unsigned int j = 0; j < i; j++)
			if (weigh(figures->pdata[i], figures->pdata[j], 0, pairs) != NO_DIFFERENCE)
				return true;
	return false;
}

static enum verdict answer_ecochk_cost(struct answer *answer)
{
	g_autoptr(GPtrArray) policies = bench_figures_under(answer->root, "tlb/miss/ppgtt-");
	json_object *through = bench_figure(answer->root, "tlb/miss/", "ppgtt-wt");
	json_object *back = bench_figure(answer->root, "tlb/miss/", "ppgtt-wb");
	bool matters;

	if (bench_figure(answer->root, "tlb/miss/", "ppgtt"))
		return not_measured(answer, "this platform has no ECOCHK policy to vary");
	if (policies->len < 2)
		return not_measured(answer, "this takes the cost of a miss under several policies");

	matters = any_two_differ(policies);
	say(answer, "The ECOCHK policy %s the cost of a PPGTT miss",
	    matters ? "changes" : "makes no difference to");
	for (unsigned int i = 0; i < policies->len; i++) {
		cite(answer, i ? ", " : ": ", policies->pdata[i]);
		say(answer, " as %s", bench_figure_variant(policies->pdata[i]));
	}
	if (!matters)
		return NO_DIFFERENCE;
	if (!through || !back)
		return HOLDS;

	matters = weigh(back, through, HARDLY * bench_figure_estimate(back).value, 1) !=
		  NO_DIFFERENCE;
	say(answer, "; write-back against write-through %s",
	    matters ? "matters too" : "hardly matters");
	return matters ? FAILS : HOLDS;
}

static enum verdict answer_pde_cache(struct answer *answer)
{
	json_object *crossing = bench_figure(answer->root, "directory/cross/", "pde");
	json_object *miss = bench_figure(answer->root, "directory/miss", "");
	struct gtt_estimate added = bench_figure_estimate(crossing);
	double little = LITTLE * bench_figure_estimate(miss).value;

	if (!crossing || !miss)
		return not_measured(answer, "this takes the cost of crossing page tables");
	if (added.low <= little && little <= added.high)
		return not_measured(answer, "the cost of crossing page tables is lost in noise");

	say(answer, "Crossing page tables adds %s", added.high < little ? "little" : "much");
	cite(answer, ": ", crossing);
	cite(answer, " to a miss of ", miss);
	return added.high < little ? HOLDS : FAILS;
}

static enum verdict answer_drop_in(struct answer *answer)
{
	static const char *const findings[] = {
		[NO_DIFFERENCE] = "There is no difference between the tables for the same work",
		[HOLDS] = "The same work is no slower through the PPGTT than through the GGTT",
		[FAILS] = "Some work is slower through the PPGTT than through the GGTT",
	};
	static const struct {
		const char *prefix, *words;
		bool by_wall_clock;
	} work[] = {
		{ "exec/store/", ": stores take " },
		{ "exec/blit/", ", blits reach " },
		{ "exec/cold/", ", and binding with first use takes ", true },
	};
	enum verdict verdict = NO_DIFFERENCE;

	for (size_t i = 0; i < G_N_ELEMENTS(work); i++)
		if (!bench_figure(answer->root, work[i].prefix, "ppgtt") ||
		    !bench_figure(answer->root, work[i].prefix, "ggtt"))
			return not_measured(answer, "this takes the same work through both tables");

	for (size_t i = 0; i < G_N_ELEMENTS(work); i++) {
		json_object *ppgtt = bench_figure(answer->root, work[i].prefix, "ppgtt");
		json_object *ggtt = bench_figure(answer->root, work[i].prefix, "ggtt");
		enum verdict own = weigh(ppgtt, ggtt, 0, G_N_ELEMENTS(work));

		if (work[i].by_wall_clock && answer->simulated) {
			say(answer, "; binding is left out, since an emulated CPU cannot time it");
			continue;
		}
		verdict = MAX(verdict, own);
		cite(answer, work[i].words, ppgtt);
		cite(answer, " against ", ggtt);
	}
	g_string_prepend(answer->sentence, findings[verdict]);
	return verdict;
}

void bench_add_answers(json_object *root)
{
	static const struct {
		const char *name;
		enum verdict (*answer)(struct answer *answer);
	} claims[] = {
		{ "miss-cost", answer_miss_cost },
		{ "ecochk-cost", answer_ecochk_cost },
		{ "pde-cache", answer_pde_cache },
		{ "drop-in", answer_drop_in },
	};
	json_object *answers = json_add_array(root, "answers");

	for (size_t i = 0; i < G_N_ELEMENTS(claims); i++) {
		g_autoptr(GString) sentence = g_string_new(NULL);
		struct answer answer = { root, json_get_bool(root, "simulated", false), sentence,
					 json_object_new_array() };
		enum verdict verdict = claims[i].answer(&answer);
		json_object *entry = json_object_new_object();

		say(&answer, "%s.",
		    answer.simulated && verdict != NOT_MEASURED ? " (simulated)" : "");
		json_set_string(entry, "claim", claims[i].name);
		json_set_string(entry, "verdict", verdict_names[verdict]);
		json_set_string(entry, "sentence", sentence->str);
		json_object_object_add(entry, "figures", answer.evidence);
		json_object_array_add(answers, entry);
	}
}
