/* SPDX-License-Identifier: MIT */
/* The machine under test: what it is, and whether it is still fit to test. */
#pragma once

/* Records the facts about the machine. Gives up unless it runs @uname, if that is not NULL. */
void machine_record_facts(const char *uname);

/* Returns what has gone wrong with the kernel or the GPU since the first call, or NULL. */
const char *machine_damage(void);

/* Has the kernel log the stack of each task that sleeps uninterruptibly, to explain a hang. */
void machine_show_blocked_tasks(void);
