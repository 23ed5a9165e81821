// SPDX-License-Identifier: MIT
/* Wildmat expressions (RFC 3977) on top of fnmatch(). */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "lib/check.h"
#include "lib/wildmat.h"

bool gtt_wildmat(const char *expression, const char *name)
{
	char *copy = strdup(expression), *rest = copy, *pattern;
	bool selected = false;

	gtt_assert(copy, "out of memory");
	while ((pattern = strsep(&rest, ","))) {
		bool excludes = pattern[0] == '!';

		if (!fnmatch(pattern + excludes, name, FNM_CASEFOLD))
			selected = !excludes;
	}
	free(copy);
	return selected;
}
