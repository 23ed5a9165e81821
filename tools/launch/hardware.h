/* SPDX-License-Identifier: MIT */
/* Readies this machine's own GPU for --hw. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "tools/target/program.h"

extern const struct backend hardware_backend;

/*
 * Fails, saying what it found, unless i915 drives a supported GPU here. Otherwise builds and
 * loads the probe for the running kernel, or says on stderr why the run goes on without it, and
 * sets GTTCHECK_INVASIVE and GTTCHECK_PROBE in our environment for the programs that we start.
 */
bool hardware_prepare(const struct target *target, GError **error);

/* Returns the file of one of the running kernel's modules, for g_free(), or NULL. */
char *hardware_find_module(const char *name);

/* Tells whether the probe is installed among the running kernel's modules, as in a guest. */
bool hardware_has_probe(void);

/* Returns the running kernel's headers, for g_free(), or NULL with an error that names them. */
char *hardware_headers(GError **error);

/* Fails, saying why, if the running kernel refuses modules that are not signed. */
bool hardware_takes_modules(GError **error);
