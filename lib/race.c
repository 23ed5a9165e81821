// SPDX-License-Identifier: MIT
/* Driving the probe's "pause". */
#include <errno.h>
#include <fcntl.h>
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

static void open_pause(void)
{
	if (pause_file >= 0)
		return;
	gtt_require(!gtt_probe_problem(), "%s", gtt_probe_problem());
	pause_file = open(GTT_PROBE_DIR "/pause", O_RDWR | O_CLOEXEC);
	gtt_check_shortage(pause_file < 0 ? errno : 0, "the probe's \"pause\"");
	gtt_require(pause_file >= 0,
		    "pausing needs kprobes, a preemptible kernel and i915 as a module: %s",
		    strerror(errno));
}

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

static struct pause run_round(const struct gtt_race *race, size_t rivals, unsigned long site)
{
	pthread_t threads[GTT_MAX_RIVALS];
	char order[32];

	race->begin();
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
	race->end();
	return await_pause();
}

void gtt_race_run(const struct gtt_race *race)
{
	unsigned long site = 0, pauses = 0;
	struct pause pause;
	size_t rivals = 0;

	open_pause();
	paused_name = race->paused->name;
	race_site = gtt_caller;
	while (rivals < GTT_MAX_RIVALS && race->rivals[rivals])
		rivals++;

	/* A round ends its list of sites at the pause, so go on until one finds none to pause at.
	 */
	do {
		pause = run_round(race, rivals, site++);
		pauses += pause.began;
	} while (pause.began || site < pause.sites);

	gtt_set_up(pauses, "%s never came to a place for a pause", paused_name);
	gtt_info("%s: paused at %lu places", paused_name, pauses);
}
