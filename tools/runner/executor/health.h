/* SPDX-License-Identifier: MIT */
/* What the executor runs on, and whether it is still fit to test. */
#pragma once

#include <stdbool.h>

/* Records the facts about the machine. Gives up unless it runs @uname, if that is not NULL. */
void health_record_facts(const char *uname);

/*
 * Returns what has gone wrong with the kernel or the GPU since the first call, or NULL. IGT's tests
 * @may_unload the driver, since each loads it if it must.
 */
const char *health_check(bool may_unload);

bool health_kernel_has_warned(void);

/* Gives up if a program has the GPU open. */
void health_require_alone(void);

/* Loads i915 if a test has left it unloaded. */
void health_restore_driver(void);

/* Has the kernel log the stack of each task that sleeps uninterruptibly, to explain a hang. */
void health_show_blocked_tasks(void);
