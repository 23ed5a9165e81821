// SPDX-License-Identifier: MIT
/* Driving the probe's "pause". */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/check.h"
#include "lib/probe.h"
#include "lib/race.h"

struct pause {
	unsigned long sites; /* met so far */
	bool began;
	char place[160];
};

static int pause_file = -1;
static const char *paused_name;
static struct gtt_site race_site;

/* With an offset of their own, threads do not queue for the file. */
static void tell(const char *line)
{
	gtt_set_up(pwrite(pause_file, line, strlen(line), 0) > 0,
		   "the probe's \"pause\" refused: %s", strerror(errno));
}

/* Returns when the pause begins, or when it is known that there will be none. */
static struct pause await_pause(void)
{
	char line[sizeof(((struct pause *)NULL)->place)] = "", *place;
	struct pause pause;

	gtt_set_up(pread(pause_file, line, sizeof(line) - 1, 0) > 0,
		   "cannot read the probe's \"pause\": %s", strerror(errno));
	pause.sites = strtoul(line, &place, 10);
	pause.began = *place;
	snprintf(pause.place, sizeof(pause.place), "%s", place);
	return pause;
}

static void *run_rival(void *actor)
{
	static pthread_mutex_t naming = PTHREAD_MUTEX_INITIALIZER;
	struct pause pause;

	gtt_caller = race_site;
	pause = await_pause();
	pthread_mutex_lock(&naming);
	gtt_case("%s is%s%s", paused_name, pause.began ? " paused" : " not paused", pause.place);
	pthread_mutex_unlock(&naming);

	((const struct gtt_actor *)actor)->act();
	tell("done");
	return NULL;
}

static void take_step(void (*step)(void))
{
	if (step)
		step();
}

static struct pause run_round(const void *argument, unsigned long site)
{
	const struct gtt_race *race = argument;
	pthread_t threads[GTT_MAX_RIVALS];
	size_t rivals = 0;
	char order[32];

	while (rivals < GTT_MAX_RIVALS && race->rivals[rivals])
		rivals++;
	take_step(race->begin);
	for (size_t i = 0; i < rivals; i++)
		take_step(race->rivals[i]->prepare);
	take_step(race->paused->prepare);

	snprintf(order, sizeof(order), "arm %lu %zu", site, rivals);
	tell(order);
	for (size_t i = 0; i < rivals; i++)
		gtt_set_up(!pthread_create(&threads[i], NULL, run_rival, (void *)race->rivals[i]),
			   "cannot start a thread");
	race->paused->act();
	tell("disarm");
	for (size_t i = 0; i < rivals; i++)
		pthread_join(threads[i], NULL);

	take_step(race->paused->check);
	for (size_t i = 0; i < rivals; i++)
		take_step(race->rivals[i]->check);
	take_step(race->end);
	return await_pause();
}

/* A round ends its list of sites at the pause, so go on until one finds none to pause at. */
static void run_rounds(const char *name,
		       struct pause (*round)(const void *race, unsigned long site),
		       const void *race)
{
	unsigned long site = 0, pauses = 0;
	struct pause pause;

	if (pause_file < 0)
		pause_file = gtt_probe_open_hooked(
			"pause",
			"pausing needs kprobes, a preemptible kernel and i915 as a module");
	paused_name = name;
	race_site = gtt_caller;
	do {
		pause = round(race, site++);
		pauses += pause.began;
	} while (pause.began || site < pause.sites);

	gtt_set_up(pauses, "%s never came to a place for a pause", name);
	gtt_info("%s: paused at %lu places", name, pauses);
}

void gtt_race_run(const struct gtt_race *race)
{
	run_rounds(race->paused->name, run_round, race);
}

struct crowd {
	size_t count;
	void (*begin)(void), (*act)(size_t number), (*end)(void);
};

struct member {
	const struct crowd *crowd;
	size_t number;
	pthread_t thread;
};

/* Making a thread takes the lock of the mm, which a paused page fault holds. */
static pthread_barrier_t start;

static void *run_member(void *argument)
{
	const struct member *member = argument;

	gtt_caller = race_site;
	pthread_barrier_wait(&start);
	member->crowd->act(member->number);
	tell("done");
	return NULL;
}

static struct pause run_crowd(const void *argument, unsigned long site)
{
	const struct crowd *crowd = argument;
	struct member members[GTT_MAX_CROWD];
	size_t count = crowd->count;
	char order[32];

	gtt_case("%zu threads pause at place number %lu", count, site);
	crowd->begin();
	pthread_barrier_init(&start, NULL, count);
	snprintf(order, sizeof(order), "crowd %lu %zu", site, count);
	tell(order);
	for (size_t i = 0; i < count; i++) {
		members[i] = (struct member){ crowd, i };
		gtt_set_up(!pthread_create(&members[i].thread, NULL, run_member, &members[i]),
			   "cannot start a thread");
	}
	for (size_t i = 0; i < count; i++)
		pthread_join(members[i].thread, NULL);
	tell("disarm");
	pthread_barrier_destroy(&start);
	crowd->end();
	return await_pause();
}

void gtt_race_crowd(size_t count, void (*begin)(void), void (*act)(size_t number),
		    void (*end)(void))
{
	gtt_set_up(count <= GTT_MAX_CROWD, "a crowd has at most %d threads", GTT_MAX_CROWD);
	run_rounds("the crowd", run_crowd, &(struct crowd){ count, begin, act, end });
}
