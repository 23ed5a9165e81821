// SPDX-License-Identifier: MIT
/* Tells a guest's init what to load and what to run. */
#include "tools/guest/orders.h"

#include <string.h>

#include "tools/common/child.h"
#include "tools/guest/protocol.h"

#define SYSTEM_PATH "/usr/local/sbin:/usr/sbin:/sbin:/usr/local/bin:/usr/bin:/bin"

static void orders_add(GString *orders, enum boot_tag tag, const char *value)
{
	g_string_append_c(orders, tag);
	g_string_append_len(orders, value, strlen(value) + 1);
}

static void orders_add_all(GString *orders, enum boot_tag tag, const char *const *values)
{
	for (; *values; values++)
		orders_add(orders, tag, *values);
}

static char **guest_environment(const char *const *additions)
{
	g_autofree char *path = g_strconcat(g_getenv("PATH") ?: "/usr/bin", ":" SYSTEM_PATH, NULL);
	char **env = child_environment(additions);

	env = g_environ_setenv(env, "PATH", path, TRUE);
	env = g_environ_setenv(env, "GTTCHECK_INVASIVE", "1", TRUE);
	env = g_environ_setenv(env, "GTTCHECK_SIMULATED", "1", TRUE);
	/* These name things of the host that are read-only, hidden or built for another kernel. */
	env = g_environ_unsetenv(env, "TMPDIR");
	env = g_environ_unsetenv(env, "XDG_RUNTIME_DIR");
	env = g_environ_unsetenv(env, "GTTCHECK_PROBE");
	return env;
}

GString *orders_for_boot(const struct parts *parts)
{
	GString *orders = g_string_new(NULL);

	orders_add_all(orders, BOOT_EARLY_MODULE, (const char **)parts->modules->early);
	return orders;
}

GString *orders_for_program(const struct parts *parts, const struct program *program,
			    const char *out_dir)
{
	g_autofree char *offset = g_strdup_printf("%" G_GUINT64_FORMAT, parts->ggtt_offset);
	g_auto(GStrv) env = guest_environment(program->env);
	g_autofree char *work_dir = g_get_current_dir();
	GString *orders = g_string_new(NULL);

	orders_add(orders, BOOT_MODULE_DIR, parts->modules->folder);
	orders_add_all(orders, BOOT_GPU_MODULE, (const char **)parts->modules->gpu);
	orders_add(orders, BOOT_GGTT_OFFSET, offset);
	/* Linux has a quirk that keeps every Broadwell's GPU untranslated. */
	if (program->target->iommu && strcmp(program->target->sim, "bdw") != 0)
		orders_add(orders, BOOT_IOMMU_DOMAIN, "DMA");
	if (program->target->board == BOARD_LAPTOP) {
		g_autofree char *screen =
			g_strdup_printf("%ux%u", (unsigned int)parts->screen_width,
					(unsigned int)parts->screen_height);

		orders_add(orders, BOOT_SCREEN, screen);
	}
	if (out_dir)
		orders_add(orders, BOOT_OUT_DIR, out_dir);
	orders_add(orders, BOOT_WORK_DIR, work_dir);
	orders_add_all(orders, BOOT_ARGUMENT, program->argv);
	orders_add_all(orders, BOOT_ENVIRONMENT, (const char **)env);
	return orders;
}

void orders_add_present(GString *orders)
{
	g_autofree char *now = g_strdup_printf("%" G_GINT64_FORMAT, g_get_real_time());
	g_autofree char *seed = g_uuid_string_random();

	orders_add(orders, BOOT_TIME, now);
	orders_add(orders, BOOT_SEED, seed);
}
