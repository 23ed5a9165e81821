/* SPDX-License-Identifier: MIT */
/* Debian's piglit, without the two gigabytes of OpenGL tests that installing it would bring. */
#pragma once

#include <glib.h>

/* Returns the path of the piglit program, fetching it into gttcheck's cache on first use. */
char *piglit_get(GError **error);
