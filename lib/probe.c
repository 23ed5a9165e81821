// SPDX-License-Identifier: MIT
/* Access to the probe module's debugfs files. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/check.h"
#include "lib/file.h"
#include "lib/gpu.h"
#include "lib/module.h"
#include "lib/probe.h"
#include "lib/protocol.h"

#define PROBE_MODULE "gttcheck_probe"

/* Opened on first use. They hold no reference to i915, so it can be reloaded. */
struct probe_file {
	const char *name;
	int fd;
};

static struct probe_file readable[GTT_PROBE_FILE_COUNT] = {
	{ "ggtt", -1 },	       { "pd", -1 },	   { "ppgtt", -1 },	   { "memory", -1 },
	{ "mmio", -1 },	       { "aperture", -1 }, { "ggtt-summary", -1 }, { "ppgtt-summary", -1 },
	{ "memory-type", -1 },
};
static struct probe_file privileged = { "privileged", -1 };
static struct probe_file ecochk = { "ecochk", -1 };

static bool probe_is_there(void)
{
	return !access(GTT_PROBE_DIR "/info", R_OK);
}

const char *gtt_probe_problem(void)
{
	const char *path = getenv(GTT_ENV_PROBE);
	static char problem[512];
	int result;

	if (probe_is_there())
		return NULL;
	if (geteuid())
		return "the probe module serves root only";

	result = gtt_module_load(path ? path : PROBE_MODULE);
	if (!result)
		return probe_is_there() ? NULL :
					  "the probe module's files are missing; mount debugfs at "
					  "/sys/kernel/debug";
	snprintf(problem, sizeof(problem),
		 "cannot load the probe module %s (%s); install this kernel's headers and use "
		 "\"gttcheck run --hw\", which builds it, or set GTTCHECK_PROBE to its file",
		 path ? path : PROBE_MODULE, strerror(-result));
	return problem;
}

static void require_probe(void)
{
	const char *problem = gtt_probe_problem();

	gtt_require(!problem, "%s", problem);
}

static int descriptor(struct probe_file *file, int mode)
{
	char path[64];

	if (file->fd >= 0)
		return file->fd;
	require_probe();
	snprintf(path, sizeof(path), GTT_PROBE_DIR "/%s", file->name);
	file->fd = open(path, mode | O_CLOEXEC);
	gtt_set_up(file->fd >= 0, "cannot open %s: %s", path, strerror(errno));
	return file->fd;
}

static void close_file(struct probe_file *file)
{
	if (file->fd >= 0)
		close(file->fd);
	file->fd = -1;
}

int __gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes)
{
	int fd = descriptor(&readable[file], O_RDONLY);

	for (size_t done = 0; done < bytes;) {
		ssize_t length = pread(fd, (char *)buffer + done, bytes - done, offset + done);

		/* Callers take an error to mean that an entry leads nowhere. These two do not. */
		gtt_set_up(length >= 0 || (errno != ENOMEM && errno != EIO),
			   "cannot read the probe's \"%s\": %s", readable[file].name,
			   strerror(errno));
		if (length <= 0)
			return length ? -errno : -ERANGE;
		done += length;
	}
	return 0;
}

void gtt_probe_read(enum gtt_probe_file file, uint64_t offset, void *buffer, size_t bytes)
{
	int result = __gtt_probe_read(file, offset, buffer, bytes);

	/* With these the probe says that what the driver has set up leads nowhere. */
	gtt_set_up(!result || result == -ENXIO || result == -ENODATA || result == -ERANGE,
		   "cannot read the probe's \"%s\": %s", readable[file].name, strerror(-result));
	gtt_assert_errno(result, 0, "reading %zu bytes at 0x%" PRIx64 " of the probe's \"%s\"",
			 bytes, offset, readable[file].name);
}

bool gtt_is_memory(uint64_t dma_address)
{
	uint32_t dword;

	return !__gtt_probe_read(GTT_PROBE_MEMORY, dma_address, &dword, sizeof(dword));
}

uint64_t gtt_probe_info(const char *key)
{
	size_t length = strlen(key);
	char *info, *rest, *line;
	uint64_t value;

	require_probe();
	rest = info = gtt_file_read(GTT_PROBE_DIR "/info");
	while ((line = strsep(&rest, "\n")))
		if (!strncmp(line, key, length) && line[length] == '=')
			break;
	gtt_set_up(line, "the probe's \"info\" has no \"%s\"", key);
	value = strtoull(line + length + 1, NULL, 0);
	free(info);
	return value;
}

uint32_t gtt_register(uint32_t offset)
{
	uint32_t value = 0;

	gtt_probe_read(GTT_PROBE_MMIO, offset, &value, sizeof(value));
	return value;
}

uint64_t gtt_register64(uint32_t offset)
{
	uint64_t value = 0;

	gtt_probe_read(GTT_PROBE_MMIO, offset, &value, sizeof(value));
	return value;
}

const char *gtt_privilege_problem(void)
{
	static char problem[128];
	int fd;

	if (gtt_probe_problem() || privileged.fd >= 0)
		return gtt_probe_problem();
	fd = open(GTT_PROBE_DIR "/privileged", O_RDWR | O_CLOEXEC);
	if (fd >= 0) {
		close(fd);
		return NULL;
	}
	gtt_check_shortage(errno, "the probe's \"privileged\"");
	snprintf(problem, sizeof(problem), "privileged batches need kprobes in i915: %s",
		 strerror(errno));
	return problem;
}

static void command(struct probe_file *file, const char *text)
{
	gtt_set_up(write(descriptor(file, file == &ecochk ? O_WRONLY : O_RDWR), text,
			 strlen(text)) > 0,
		   "the probe's \"%s\" refused \"%s\": %s", file->name, text, strerror(errno));
}

static void ask_for_privilege(const char *word, uint64_t address, uint64_t global_address)
{
	const char *problem = gtt_privilege_problem();
	char text[48];

	gtt_require(!problem, "%s", problem);
	snprintf(text, sizeof(text), "%s0x%" PRIx64 " 0x%" PRIx64, word, address, global_address);
	command(&privileged, text);
}

void gtt_probe_grant_privilege(uint64_t address, uint64_t global_address)
{
	ask_for_privilege("", address, global_address);
}

void gtt_probe_limit_privilege(const volatile void *mapping, uint64_t global_address)
{
	ask_for_privilege("if ", (uintptr_t)mapping, global_address);
}

unsigned int gtt_probe_refusals(void)
{
	char text[24] = "";

	gtt_set_up(pread(descriptor(&privileged, O_RDWR), text, sizeof(text) - 1, 0) > 0,
		   "cannot read the probe's \"privileged\": %s", strerror(errno));
	return strtoul(text, NULL, 10);
}

void gtt_probe_drop_privilege(void)
{
	close_file(&privileged);
}

void gtt_ecochk_override(const struct gtt_ecochk_mode *mode)
{
	struct gtt_gpu gpu;
	char text[16];

	gtt_require(!gtt_find_gpu(&gpu) || gtt_can_override_ecochk(gpu.platform),
		    "with no LLC, another ECOCHK policy could have the GPU walk stale tables");
	snprintf(text, sizeof(text), "%u", mode->field);
	command(&ecochk, text);
}

void gtt_ecochk_restore(void)
{
	close_file(&ecochk);
}

int gtt_probe_open_hooked(const char *name, const char *what_it_needs)
{
	char path[64];
	int fd;

	gtt_require(!gtt_probe_problem(), "%s", gtt_probe_problem());
	snprintf(path, sizeof(path), GTT_PROBE_DIR "/%s", name);
	fd = open(path, O_RDWR | O_CLOEXEC);
	gtt_check_shortage(fd < 0 ? errno : 0, path);
	gtt_require(fd >= 0, "%s: %s", what_it_needs, strerror(errno));
	return fd;
}
