// SPDX-License-Identifier: MIT
/* gttcheck merge: joins shards into the run that one machine would have made. */
#include <sys/stat.h>

#include "lib/protocol.h"
#include "tools/commands/commands.h"
#include "tools/common/error.h"
#include "tools/common/options.h"
#include "tools/common/packed.h"
#include "tools/runner/records.h"
#include "tools/runner/summary.h"

static const struct usage usage = {
	.operands = "SHARD...",
	.min_operands = 1,
	.max_operands = OPERANDS_ANY,
	.summary =
		"Joins the folders of 'gttcheck run --shard I/N' into one run, and exits as that\n"
		"run would have. Every shard must be there exactly once, as a folder or an archive.",
	.examples = "  gttcheck merge shard-1 shard-2 shard-3 --out results\n",
};

static bool same_subtests(const struct plan *a, const struct plan *b)
{
	bool same = a->subtests->len == b->subtests->len;

	/* Their order decides their shard. */
	for (unsigned int i = 0; same && i < a->subtests->len; i++) {
		const char *name = a->subtests->pdata[i];

		same = g_str_equal(name, b->subtests->pdata[i]) &&
		       g_str_equal(g_hash_table_lookup(a->claims, name),
				   g_hash_table_lookup(b->claims, name));
	}
	return same;
}

static gboolean is_not_expected_in(void *name, void *value, void *others)
{
	const struct expectation *ours = value, *theirs = g_hash_table_lookup(others, name);

	return !theirs || !g_str_equal(ours->result, theirs->result);
}

/* Paths and line numbers need not be the same in every shard, so they are not compared. */
static const char *run_difference(const struct run *a, const struct run *b)
{
	const char *our_kernel = run_fact(a, FACT_KERNEL), *their_kernel = run_fact(b, FACT_KERNEL);

	if (!g_str_equal(a->name, b->name) || !g_str_equal(a->platform, b->platform) ||
	    a->target->invasive != b->target->invasive ||
	    g_strcmp0(a->target->timing, b->target->timing) != 0 ||
	    g_strcmp0(a->target->assume, b->target->assume) != 0 ||
	    g_strcmp0(a->driver_sha256, b->driver_sha256) != 0)
		return "targets";
	if (g_hash_table_size(a->expectations) != g_hash_table_size(b->expectations) ||
	    g_hash_table_find(a->expectations, is_not_expected_in, b->expectations))
		return "lists of expected results";
	return our_kernel && their_kernel && !g_str_equal(our_kernel, their_kernel) ? "kernels" :
										      NULL;
}

/* Returns what keeps two shards from being parts of one run, or NULL. */
static const char *difference(const struct plan *a, const struct plan *b)
{
	const char *what = NULL;

	if (a->shard.count != b->shard.count)
		return "numbers of shards";
	if (a->all_runs->len != b->all_runs->len)
		return "targets";
	if (g_strcmp0(a->igt, b->igt) != 0)
		return "versions of IGT";
	if (!same_subtests(a, b))
		return "subtests";
	for (unsigned int i = 0; !what && i < a->all_runs->len; i++)
		what = run_difference(a->all_runs->pdata[i], b->all_runs->pdata[i]);
	return what;
}

static bool check_fits(GPtrArray *shards, const struct plan *shard, GError **error)
{
	for (unsigned int i = 0; i < shards->len; i++) {
		const struct plan *other = shards->pdata[i];
		const char *what = difference(other, shard);

		if (what)
			return fail_input(error,
					  "%s and %s are not parts of one run: their %s differ",
					  other->folder, shard->folder, what);
		if (other->shard.index == shard->shard.index)
			return fail_input(error, "shard %u/%u is there twice: %s and %s",
					  shard->shard.index, shard->shard.count, other->folder,
					  shard->folder);
	}
	return true;
}

static bool check_none_missing(GPtrArray *shards, GError **error)
{
	unsigned int count = ((struct plan *)shards->pdata[0])->shard.count;
	g_autofree bool *present = g_new0(bool, count + 1);
	g_autoptr(GString) missing = g_string_new(NULL);

	for (unsigned int i = 0; i < shards->len; i++)
		present[((struct plan *)shards->pdata[i])->shard.index] = true;
	for (unsigned int index = 1; index <= count; index++)
		if (!present[index])
			g_string_append_printf(missing, " %u/%u", index, count);
	return !missing->len || fail_input(error, "missing shard%s:%s",
					   count - shards->len > 1 ? "s" : "", missing->str);
}

static bool same_folder(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

static GPtrArray *load_shards(char **folders, const char *out, GError **error)
{
	g_autoptr(GPtrArray) shards = g_ptr_array_new_with_free_func((GDestroyNotify)plan_free);

	for (; *folders; folders++) {
		g_autofree char *folder = packed_open(*folders, error);
		g_autoptr(Plan) shard = folder ? plan_load(folder, error) : NULL;

		if (!shard || !plan_load_journals(shard, error) ||
		    !check_fits(shards, shard, error))
			return NULL;
		if (out && same_folder(out, *folders)) {
			fail_input(error, "--out must not be one of the shards");
			return NULL;
		}
		g_ptr_array_add(shards, g_steal_pointer(&shard));
	}
	return check_none_missing(shards, error) ? g_steal_pointer(&shards) : NULL;
}

static bool copy_if_present(const char *from, const char *to, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(to);
	g_autofree char *data = NULL;
	size_t size;

	if (!g_file_test(from, G_FILE_TEST_EXISTS))
		return true;
	return file_make_folder(folder, error) && g_file_get_contents(from, &data, &size, error) &&
	       file_save(to, data, size, error);
}

static bool copy_part(struct run *whole, const struct run *part, GError **error)
{
	g_autofree char *map_from = g_build_filename(part->folder, GTT_MAP_FILE, NULL);
	g_autofree char *map_to = g_build_filename(whole->folder, GTT_MAP_FILE, NULL);

	for (unsigned int number = 1; number <= part->journals; number++) {
		g_autofree char *from = run_journal_path(part, number);
		g_autofree char *to = run_journal_path(whole, ++whole->journals);

		if (!copy_if_present(from, to, error))
			return false;
	}
	return copy_if_present(map_from, map_to, error);
}

static bool gather(struct plan *plan, GPtrArray *shards, GError **error)
{
	for (unsigned int i = 0; i < plan->runs->len; i++) {
		struct run *whole = plan->runs->pdata[i];

		for (unsigned int each = 0; each < shards->len; each++) {
			const struct run *part = plan_find_run(shards->pdata[each], whole->name);

			if (part && !copy_part(whole, part, error))
				return false;
		}
	}
	return plan_load_journals(plan, error);
}

static void warn_if_unfinished(void *data, void *unused)
{
	const struct plan *shard = data;
	unsigned int not_run = 0;

	for (unsigned int i = 0; i < shard->runs->len; i++) {
		g_autoptr(Results) results = run_results(shard->runs->pdata[i]);

		not_run += results->totals[VERDICT_NOT_RUN];
	}
	if (not_run)
		warn_user("shard %u/%u in %s did not finish", shard->shard.index,
			  shard->shard.count, shard->folder);
}

int cmd_merge(int argc, char **argv)
{
	g_autofree char *out = NULL;
	gboolean overwrite = FALSE;
	const GOptionEntry options[] = {
		{ "out", 'o', 0, G_OPTION_ARG_FILENAME, &out,
		  "Put the whole run here (default gttcheck-results/run-DATE-TIME)", "DIR" },
		{ "overwrite", 0, 0, G_OPTION_ARG_NONE, &overwrite,
		  "Replace an earlier run in that folder" },
		{ NULL },
	};
	g_autoptr(GError) error = NULL;
	g_auto(GStrv) folders = options_parse(argc, argv, &usage, &error, options, NULL);
	g_autoptr(GPtrArray) shards = folders ? load_shards(folders, out, &error) : NULL;
	g_autoptr(OutDir) dir = NULL;
	g_autoptr(Plan) plan =
		shards ? plan_load(((struct plan *)shards->pdata[0])->folder, &error) : NULL;

	if (plan && plan_divide(plan, (struct shard){ 1, 1 }, &error))
		dir = plan_save(plan, out, overwrite, &error);
	if (!dir || !gather(plan, shards, &error))
		return error_report(error);

	g_ptr_array_foreach(shards, warn_if_unfinished, NULL);
	return summary_conclude(plan);
}
