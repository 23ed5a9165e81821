// SPDX-License-Identifier: MIT
/* Rate-limited reports to the host. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sim/model/gpu.h"

#define WINDOW_NS	 UINT64_C(1000000000)
#define LINES_PER_WINDOW 10

__attribute__((format(printf, 2, 0))) static void report(struct gpu *gpu, const char *format,
							 va_list args)
{
	struct log *log = &gpu->log;
	char line[LOG_LINE_BYTES];
	char counted[LOG_LINE_BYTES + 64];

	if (gpu->now_ns - log->window_start_ns >= WINDOW_NS) {
		log->window_start_ns = gpu->now_ns;
		log->lines = 0;
		log->last[0] = '\0';
	}
	if (log->lines == LINES_PER_WINDOW) {
		log->dropped++;
		return;
	}

	vsnprintf(line, sizeof(line), format, args);
	if (!strcmp(line, log->last))
		return;

	snprintf(counted, sizeof(counted), "%s (after %u lines not shown)", line, log->dropped);
	gpu->host.log(gpu->host.context, log->dropped ? counted : line);
	memcpy(log->last, line, sizeof(line));
	log->lines++;
	log->dropped = 0;
}

void gpu_log(struct gpu *gpu, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(gpu, format, args);
	va_end(args);
}

void gpu_trace(struct gpu *gpu, const char *format, ...)
{
	va_list args;

	if (!gpu->host.trace)
		return;
	va_start(args, format);
	report(gpu, format, args);
	va_end(args);
}
