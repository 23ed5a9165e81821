/* SPDX-License-Identifier: MIT */
/*
 * Internal. Trying a call that is made to fail halfway. After the failure every object must be
 * wholly bound or not at all, the same call must work, and nothing may be left behind.
 */
#pragma once

#include "lib/audit.h"
#include "lib/batch.h"
#include "lib/leaks.h"

#define GTT_SCENE_OBJECTS 3
#define GTT_SCENE_BYTES	  (3 * GTT_PAGE) /* of each */

/* What a call works on. Closing a scene frees whatever it holds. */
struct gtt_scene {
	const struct gtt_call *call;
	struct gtt_device *client;
	struct gtt_device *context;
	struct gtt_bo *bos[GTT_SCENE_OBJECTS]; /* marked, and with no pages yet */
	struct gtt_bo *subject;		       /* the first of them */
	char *contents;			       /* a copy of the subject's */
	uint64_t seam;			       /* between page tables, with room on both sides */
	struct gtt_batch *batch;
	struct gtt_bo *unmarked;
	void *mapping;
};

struct gtt_call {
	const char *name;
	void (*prepare)(struct gtt_scene *scene); /* may be NULL */
	/* One ioctl of the client's, or one system call in GTT_SUFFER(). Returns 0 or -errno. */
	int (*make)(struct gtt_scene *scene);
	void (*check)(struct gtt_scene *scene); /* what holds after a success; may be NULL */
	bool needs_own_client;			/* to close what it makes */
};

/* What is done around that system call. @argument is the ioctl's, or NULL. Either may be NULL. */
struct gtt_mishap {
	void (*before)(void *argument);
	void (*after)(void);
};

void gtt_mishap_begin(void *argument);
void gtt_mishap_end(void);

#define GTT_SUFFER(system_call)                     \
	({                                          \
		gtt_mishap_begin(NULL);             \
		long result_ = (long)(system_call); \
		gtt_mishap_end();                   \
		result_;                            \
	})

/* Most scenes share a client, since making one would be most of their work. */
struct gtt_trial {
	struct gtt_device *dev, *client;
	struct gtt_audit *audit;
	struct gtt_holdings at_start, with_client;
	uint64_t seam;
};

struct gtt_trial gtt_trial_begin(struct gtt_device *dev);

/* Close that client, and look for the leaks that are slow to show. */
void gtt_trial_end(const struct gtt_trial *trial);

struct gtt_scene gtt_scene_open(const struct gtt_trial *trial, const struct gtt_call *call);

/* Make the call with a mishap, check the tables, and return its result. */
int gtt_scene_try(struct gtt_scene *scene, struct gtt_mishap mishap);

/* Make the call in peace, close the objects, and audit the tables and the pins. */
void gtt_scene_close(struct gtt_scene *scene, const struct gtt_trial *trial);

/* For a device's ioctl. A call that keeps trying again, here or in the driver, ends with ETIME. */
int gtt_ioctl_with_limit(int fd, unsigned long request, void *argument);
