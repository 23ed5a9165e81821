// SPDX-License-Identifier: MIT
/* Copies the modules that a guest needs, and all that they depend on, into the cache. */
#include "tools/kernels/modules.h"

#include <libkmod.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/common/file.h"
#include "tools/kernels/cache.h"
#include "tools/kernels/kbuild.h"
#include "tools/common/needs.h"

#define MAX_MODULE_BYTES     MIB(2048)
#define SIGNATURE_INFO_BYTES 12 /* struct module_signature, which ends with the length */
#define EARLY_LIST	     "early"
#define EARLY_DIGEST	     "early-digest"
#define GPU_LIST	     "gpu"

/* Those that the kernel has built in are passed over. */
static const char *const early_modules[] = {
	"virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay", "gttcheck_guest", NULL,
};
static const char *const gpu_modules[] = { "i915", "gttcheck_probe", NULL };
static const char *const laptop_modules[] = {
	"i915", "gttcheck_probe", "virtio_blk", "snd_hda_codec_generic", "snd_hda_intel", NULL,
};

/* Not loaded, but there for the tests that want them. */
static const char *const spare_modules[] = { "vgem", "msr", NULL };

struct request {
	const struct kernel *kernel;
	const char *i915;
	bool laptop;
	GHashTable *files; /* module names to the files that they come from */
};

struct gathering {
	const struct request *request;
	const char *root;
	char *folder;	  /* @root/lib/modules/RELEASE */
	GHashTable *seen; /* names */
	GString *order;	  /* of those that no list has yet */
	GChecksum *sources;
};

/* "kernel/drivers/i2c/i2c-core.ko" holds the module "i2c_core". */
static char *module_name(const char *path)
{
	const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;

	return g_strdelimit(g_strndup(base, strcspn(base, ".")), "-", '_');
}

/* A line of modules.order ends in .o or .ko, whether or not the file is compressed. */
static char *find_file(const char *folder, const char *line)
{
	static const char *const endings[] = { ".ko", ".ko.xz", ".ko.zst", ".ko.gz" };
	int stem = strrchr(line, '.') - line;

	for (size_t i = 0; i < G_N_ELEMENTS(endings); i++) {
		char *path = g_strdup_printf("%s/%.*s%s", folder, stem, line, endings[i]);

		if (!access(path, F_OK))
			return path;
		g_free(path);
	}
	return g_strdup_printf("%s/%.*s.ko", folder, stem, line);
}

static bool index_kernel_modules(const struct kernel *kernel, GHashTable *files, GError **error)
{
	g_autofree char *path = g_build_filename(kernel->modules, "modules.order", NULL);
	g_autofree char *text = NULL;
	g_auto(GStrv) lines = NULL;

	if (!g_file_get_contents(path, &text, NULL, error))
		return false;
	lines = g_strsplit(text, "\n", -1);
	for (char **line = lines; *line; line++) {
		if (strchr(*line, '.'))
			g_hash_table_insert(files, module_name(*line),
					    find_file(kernel->modules, *line));
	}
	return true;
}

char *modules_find(const struct kernel *kernel, const char *name)
{
	g_autoptr(GHashTable) files =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

	index_kernel_modules(kernel, files, NULL);
	return g_strdup(g_hash_table_lookup(files, name));
}

char **module_fields(const char *path, const char *key)
{
	struct kmod_ctx *kmod = kmod_new(NULL, (const char *[]){ NULL });
	g_autoptr(GStrvBuilder) values = g_strv_builder_new();
	struct kmod_list *fields = NULL, *field;
	struct kmod_module *module = NULL;

	if (kmod && !kmod_module_new_from_path(kmod, path, &module))
		kmod_module_get_info(module, &fields);
	kmod_list_foreach(field, fields) {
		if (!strcmp(kmod_module_info_get_key(field), key))
			g_strv_builder_add(values, kmod_module_info_get_value(field));
	}
	kmod_module_info_free_list(fields);
	kmod_module_unref(module);
	kmod_unref(kmod);
	return g_strv_builder_end(values);
}

/* Returns a field of a module's .modinfo, or NULL if it has none or is no module. */
static char *module_info(const char *path, const char *key)
{
	g_auto(GStrv) values = module_fields(path, key);

	return g_strdup(values[0]);
}

/* Returns the size of a module without the signature that may follow its ELF file. */
static size_t unsigned_size(const char *data, size_t size)
{
	static const char mark[] = "~Module signature appended~\n";
	size_t trailer = SIGNATURE_INFO_BYTES + strlen(mark);
	guint32 length;

	if (size < trailer || memcmp(data + size - strlen(mark), mark, strlen(mark)) != 0)
		return size;
	memcpy(&length, data + size - strlen(mark) - sizeof(length), sizeof(length));
	length = GUINT32_FROM_BE(length);
	return length < size - trailer ? size - trailer - length : size;
}

/* Compression, signatures and debug information each cost a boot dearly under emulation. */
static bool copy_module(const char *from, const char *to, GError **error)
{
	static const char debug_section[] = ".rela.debug_info";
	g_autoptr(GBytes) bytes = NULL;
	const char *strip;
	const void *data;
	size_t size;

	if (access(from, R_OK))
		return fail_errno(error, "cannot read the module %s", from);
	bytes = file_load(from, MAX_MODULE_BYTES, error);
	if (!bytes)
		return false;
	data = g_bytes_get_data(bytes, &size);
	if (!file_save(to, data, unsigned_size(data, size), error))
		return false;
	if (!memmem(data, size, debug_section, sizeof(debug_section)))
		return true;

	strip = need_program(NEED_STRIP, error);
	return strip &&
	       child_run((const char *[]){ strip, "--strip-debug", to, NULL }, NULL, error);
}

static bool check_module(const char *copy, const char *source, const char *name,
			 const char *release, GError **error)
{
	g_autofree char *real_name = module_info(copy, "name");
	g_autofree char *vermagic = module_info(copy, "vermagic");

	if (!real_name || !vermagic)
		return fail_unable(error, "%s is not a kernel module", source);
	if (strcmp(real_name, name) != 0)
		return fail_unable(error, "%s is the module %s, not %s", source, real_name, name);

	vermagic[strcspn(vermagic, " ")] = '\0';
	if (strcmp(vermagic, release) != 0)
		return fail_unable(error, "%s was built for Linux %s, but the guest runs %s",
				   source, vermagic, release);
	return true;
}

static bool gather(struct gathering *g, const char *name, GError **error);

/* Copies a module, and adds those that it depends on to the load order. */
static bool gather_needs(struct gathering *g, const char *name, GError **error)
{
	const char *source = g_hash_table_lookup(g->request->files, name);
	g_autofree char *copy = g_strdup_printf("%s/%s.ko", g->folder, name);
	g_autofree char *depends = NULL;
	g_auto(GStrv) others = NULL;

	if (!source || !access(copy, F_OK))
		return true;
	if (!copy_module(source, copy, error) ||
	    !check_module(copy, source, name, g->request->kernel->release, error))
		return false;

	depends = module_info(copy, "depends");
	others = g_strsplit(depends ?: "", ",", -1);
	for (char **other = others; *other; other++) {
		if (!gather(g, g_strdelimit(*other, "-", '_'), error))
			return false;
	}
	return true;
}

/* The same, and then adds the module itself. */
static bool gather(struct gathering *g, const char *name, GError **error)
{
	const char *source = g_hash_table_lookup(g->request->files, name);

	if (!source || !g_hash_table_add(g->seen, g_strdup(name)))
		return true;
	if (!gather_needs(g, name, error))
		return false;
	g_string_append_printf(g->order, "%s%s.ko", g->order->len ? "\n" : "", name);
	cache_key_add_file(g->sources, source);
	return true;
}

static bool gather_all(struct gathering *g, const char *const *names, GError **error)
{
	for (const char *const *name = names; *name; name++) {
		if (!gather(g, *name, error))
			return false;
	}
	return true;
}

static bool save_order(struct gathering *g, const char *list, GError **error)
{
	bool saved = cache_save(g->root, list, g->order->str, error);

	g_string_truncate(g->order, 0);
	return saved;
}

/* They go into snapshots, which so outlast any change to the driver itself. */
static bool gather_early(struct gathering *g, GError **error)
{
	g_autoptr(GChecksum) digest = NULL;

	if (!gather_all(g, early_modules, error) || !gather_needs(g, "i915", error))
		return false;
	digest = g_checksum_copy(g->sources);
	return save_order(g, EARLY_LIST, error) &&
	       cache_save(g->root, EARLY_DIGEST, g_checksum_get_string(digest), error);
}

/* Makes the folder one that libkmod and kbuild can use as they would an installed kernel's. */
static bool finish_folder(const struct gathering *g, GError **error)
{
	const struct kernel *kernel = g->request->kernel;
	g_autofree char *build = g_build_filename(g->folder, "build", NULL);
	const char *argv[] = { need_program(NEED_DEPMOD, error),
			       "-C/dev/null",
			       "-b",
			       g->root,
			       kernel->release,
			       NULL };

	if (!argv[0] || !child_run(argv, NULL, error))
		return false;
	return !symlink(kernel->headers, build) || fail_errno(error, "cannot create %s", build);
}

static bool use_other_driver(const struct request *request, GError **error)
{
	if (!g_hash_table_contains(request->files, "i915"))
		return fail_unable(error, "--i915 cannot replace a driver that is built in; set "
					  "CONFIG_DRM_I915=m");
	g_hash_table_insert(request->files, g_strdup("i915"), g_strdup(request->i915));
	return true;
}

static bool fill(const char *root, const void *data, GError **error)
{
	const struct request *request = data;
	g_autofree char *folder =
		g_build_filename(root, "lib/modules", request->kernel->release, NULL);
	g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_autoptr(GString) order = g_string_new(NULL);
	g_autoptr(GChecksum) sources = cache_key_new();
	struct gathering g = { request, root, folder, seen, order, sources };

	if (!file_make_folder(folder, error))
		return false;
	return index_kernel_modules(request->kernel, request->files, error) &&
	       (!request->i915 || use_other_driver(request, error)) && gather_early(&g, error) &&
	       gather_all(&g, request->laptop ? laptop_modules : gpu_modules, error) &&
	       save_order(&g, GPU_LIST, error) && gather_all(&g, spare_modules, error) &&
	       finish_folder(&g, error);
}

static bool add_own_module(const char *name, struct request *request, GChecksum *key,
			   GError **error)
{
	char *path = kbuild_module(name, request->kernel->headers, error);

	if (!path)
		return false;
	cache_key_add(key, path);
	g_hash_table_insert(request->files, module_name(path), path);
	return true;
}

/* In a build tree, make can replace any module and leave all else as it was. */
static bool add_tree_modules(const struct kernel *kernel, GChecksum *key, GError **error)
{
	g_autoptr(GHashTable) files =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	GHashTableIter iter;
	void *path;

	if (!index_kernel_modules(kernel, files, error))
		return false;
	g_hash_table_iter_init(&iter, files);
	while (g_hash_table_iter_next(&iter, NULL, &path))
		cache_key_add_file(key, path);
	return true;
}

static struct modules *read_entry(const char *root, const struct kernel *kernel, GError **error)
{
	g_autofree char *folder = g_build_filename(root, "lib/modules", kernel->release, NULL);
	g_autofree char *early = cache_read(root, EARLY_LIST);
	g_autofree char *gpu = cache_read(root, GPU_LIST);
	struct modules *modules = g_new0(struct modules, 1);

	modules->folder = realpath(folder, NULL);
	modules->early_digest = cache_read(root, EARLY_DIGEST);
	if (!early || !gpu || !modules->folder || !modules->early_digest) {
		fail_unable(error, "%s is incomplete; delete it", root);
		modules_free(modules);
		return NULL;
	}
	modules->early = g_strsplit(early, "\n", -1);
	modules->gpu = g_strsplit(gpu, "\n", -1);
	modules->driver_is_built_in = !g_strv_contains((const char **)modules->gpu, "i915.ko");
	return modules;
}

struct modules *modules_get(const struct kernel *kernel, const char *i915, bool laptop,
			    GError **error)
{
	g_autoptr(GHashTable) files =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	struct request request = { kernel, i915, laptop, files };
	g_autoptr(GChecksum) key = cache_key_new();
	g_autofree char *root = NULL;

	cache_key_add(key, "gttcheck " GTTCHECK_VERSION " with " EARLY_DIGEST);
	cache_key_add_file(key, kernel->image);
	if (laptop)
		cache_key_add(key, "laptop");
	if (i915)
		cache_key_add_file(key, i915);
	if ((!kernel->version && !add_tree_modules(kernel, key, error)) ||
	    !add_own_module("guest", &request, key, error) ||
	    !add_own_module("probe", &request, key, error))
		return NULL;

	root = cache_get_keyed("modules", key, fill, &request, error);
	return root ? read_entry(root, kernel, error) : NULL;
}

void modules_free(struct modules *modules)
{
	if (!modules)
		return;
	g_free(modules->folder);
	g_free(modules->early_digest);
	g_strfreev(modules->early);
	g_strfreev(modules->gpu);
	g_free(modules);
}
