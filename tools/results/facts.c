// SPDX-License-Identifier: MIT
/* Reads the facts of a run, and puts them in words. */
#include "tools/results/facts.h"

#include <string.h>

struct facts facts_read(struct document *doc)
{
	json_object *ours = document_member(doc, doc->root, "gttcheck", json_type_object, OPTIONAL);
	struct facts facts = { 0 };

	if (ours)
		document_check_version(doc, ours, "format", FACTS_NEWEST_FORMAT);

	facts.platform = document_word(doc, ours, "platform", OPTIONAL);
	facts.device_id = document_word(doc, ours, "device_id", OPTIONAL);
	facts.kernel = document_word(doc, ours, "kernel", OPTIONAL);
	facts.driver = document_word(doc, ours, "driver", OPTIONAL);
	facts.version = document_word(doc, ours, "version", OPTIONAL);
	facts.timing = document_word(doc, ours, "timing", OPTIONAL);
	facts.iommu = document_flag(doc, ours, "iommu", OPTIONAL);
	if (document_flag(doc, ours, "simulated", OPTIONAL))
		facts.origin = ORIGIN_SIMULATED;
	else if (json_member(ours, "simulated", json_type_boolean))
		facts.origin = ORIGIN_HARDWARE;
	return facts;
}

char *facts_describe(const struct facts *facts)
{
	GString *words = g_string_new(*facts->platform ? facts->platform : "unknown platform");

	if (*facts->kernel)
		g_string_append_printf(words, ", Linux %s", facts->kernel);
	if (*facts->driver && strcmp(facts->driver, "stock") != 0)
		g_string_append_printf(words, ", driver %s", facts->driver);
	if (facts->iommu)
		g_string_append(words, ", IOMMU");
	if (facts->origin != ORIGIN_UNKNOWN)
		g_string_append(words, facts->origin == ORIGIN_SIMULATED ? ", simulated GPU" :
									   ", real GPU");
	return g_string_free(words, FALSE);
}

char *facts_kernel_series(const struct facts *facts)
{
	const char *const digits = "0123456789";
	size_t length = strspn(facts->kernel, digits);

	if (!length || facts->kernel[length] != '.')
		return g_strdup(facts->kernel);
	return g_strndup(facts->kernel, length + 1 + strspn(facts->kernel + length + 1, digits));
}
