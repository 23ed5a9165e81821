// SPDX-License-Identifier: MIT
/* The command lines of QEMU and of the guest's kernel. */
#include "tools/guest/qemu.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "tools/common/child.h"
#include "tools/common/error.h"
#include "tools/kernels/cache.h"
#include "tools/common/needs.h"
#include "tools/guest/protocol.h"

#define PROXY_DEVICE "x-pci-proxy-dev"
#define NAME_FILE    "name"

/*
 * Most RAM lies in two banks whose addresses differ in every bit from 30 up, so that a driver
 * that drops or sticks any of those bits gets ordinary pages wrong.
 */
#define LOW_RAM_MIB 512
#define BANK_MIB    1024
static const uint64_t bank_addresses[RAM_PARTS - 1] = { 0x5540000000, 0xaa80000000 };

/* The width of QEMU's VT-d unit, which is also that of these machines' own. */
#define IOMMU_ADDRESS_BITS 39

/* 16 GiB. Hibernation and a scan for leaks take a step for each page between the banks. */
#define LAPTOP_ADDRESS_BITS 34

static const char *const needed_devices[] = {
	PROXY_DEVICE, "ivshmem-plain", "virtio-9p-pci", "virtio-serial-pci", "pc-dimm", NULL,
};

static const char *const kernel_options[] = {
	/* A crash ends QEMU, with its report on the console. */
	"console=ttyS0 no_console_suspend oops=panic panic=-1",
	/* Take pages from both banks at once. They come from memmap=, not from ACPI. */
	"page_alloc.shuffle=1 acpi_no_memhotplug",
	/* A busy host stalls the emulated clocks, and these checks would blame the guest. */
	"no_timer_check tsc=reliable nowatchdog hpet=disable",
	/* Time saved in a machine that lives for seconds and has nothing to hide. */
	"mitigations=off cryptomgr.notests swiotlb=1024 init_on_alloc=0",
	"rodata=off retain_initrd ipv6.disable=1 thash_entries=256",
	"initcall_blacklist=jent_mod_init,crypto_kdf108_init,slab_sysfs_init",
	/* QEMU translates a library anew for each address that it is loaded at. */
	"norandmaps",
	/* The runner marks each subtest in the kernel log, faster than the default limit. */
	"printk.devkmsg=on",
	NULL,
};

static bool check_qemu(const char *folder, const void *qemu, GError **error)
{
	g_autofree char *banner = NULL;
	g_autofree char *name = NULL;
	char version[32] = "of unknown version";

	if (!child_run((const char *[]){ qemu, "--version", NULL }, &banner, error))
		return false;
	sscanf(banner, "QEMU emulator version %31s", version);
	name = g_strconcat("QEMU ", version, NULL);

	for (const char *const *device = needed_devices; *device; device++) {
		g_autofree char *question = g_strconcat(*device, ",help", NULL);
		g_autofree char *heading = g_strconcat(*device, " options:", NULL);
		g_autofree char *answer = NULL;

		child_run((const char *[]){ qemu, "-device", question, NULL }, &answer, NULL);
		if (!answer || !strstr(answer, heading))
			return fail_unable(
				error,
				"%s (%s) has no %s device, which guests need; Debian's builds have",
				name, (const char *)qemu, *device);
	}
	return cache_save(folder, NAME_FILE, name, error);
}

const char *qemu_find(const char **name, GError **error)
{
	const char *qemu = need_program(NEED_QEMU, error);
	g_autoptr(GChecksum) key = cache_key_new();
	g_autofree char *checked = NULL;
	g_autofree char *saved = NULL;

	if (!qemu)
		return NULL;
	/* An entry in the cache remembers that this QEMU has passed. */
	cache_key_add(key, NAME_FILE);
	cache_key_add_file(key, qemu);
	checked = cache_get_keyed("qemu", key, check_qemu, qemu, error);
	if (!checked)
		return NULL;
	saved = cache_read(checked, NAME_FILE);
	*name = g_intern_string(saved ?: "QEMU");
	return qemu;
}

G_GNUC_PRINTF(3, 4) static void add(GStrvBuilder *argv, const char *option, const char *format, ...)
{
	g_autofree char *value = NULL;
	va_list args;

	va_start(args, format);
	value = g_strdup_vprintf(format, args);
	va_end(args);
	g_strv_builder_add_many(argv, option, value, NULL);
}

uint64_t qemu_ram_bytes(unsigned int part)
{
	return (uint64_t)(part ? BANK_MIB : LOW_RAM_MIB) << 20;
}

static void add_backend(GStrvBuilder *argv, enum qemu_fd fd, uint64_t bytes)
{
	add(argv, "-object",
	    "memory-backend-file,id=fd%d,size=%" PRIu64 ",mem-path=/proc/self/fd/%d,share=on", fd,
	    bytes, fd);
}

static void add_memory(GStrvBuilder *argv, GString *cmdline, unsigned int address_bits)
{
	add(argv, "-m", "%dM,slots=%zu,maxmem=768G", LOW_RAM_MIB, G_N_ELEMENTS(bank_addresses));
	for (unsigned int part = 0; part < RAM_PARTS; part++)
		add_backend(argv, FD_RAM + part, qemu_ram_bytes(part));

	for (size_t i = 0; i < G_N_ELEMENTS(bank_addresses); i++) {
		uint64_t address = bank_addresses[i] & ((UINT64_C(1) << address_bits) - 1);

		add(argv, "-device", "pc-dimm,memdev=fd%zu,addr=%#" PRIx64, FD_RAM + 1 + i,
		    address);
		g_string_append_printf(cmdline, " memmap=%dM@%#" PRIx64, BANK_MIB, address);
	}
}

/*
 * Every device starts in pass-through, and init then moves the GPU alone to a translating domain.
 * Switching them all at once can crash QEMU 7.2: each switch rebuilds the memory map, the proxy
 * device drops the big lock to announce that, and the old map, through which the VT-d register is
 * still being written, is freed and reused.
 */
static void add_iommu(GStrvBuilder *argv, GString *cmdline)
{
	add(argv, "-device", "intel-iommu,intremap=off,aw-bits=%d", IOMMU_ADDRESS_BITS);
	g_string_append(cmdline, " intel_iommu=on iommu=pt iommu.strict=1 iommu.forcedac=1");
}

static void add_gpu(GStrvBuilder *argv, const struct parts *parts)
{
	add(argv, "-device", PROXY_DEVICE ",id=gpu,fd=%d,multifunction=on,addr=" SLOT_GPU,
	    FD_PROXY);
	add_backend(argv, FD_GGTT, parts->ggtt_bytes);
	add(argv, "-device", "ivshmem-plain,master=on,memdev=fd%d,addr=" SLOT_GGTT, FD_GGTT);
}

static void add_laptop(GStrvBuilder *argv, GString *cmdline)
{
	add(argv, "-smp", "2");
	add(argv, "-drive", "if=virtio,format=raw,cache=unsafe,file=/proc/self/fd/%d", FD_SWAP);
	add(argv, "-audiodev", "none,id=silence");
	add(argv, "-device", "ich9-intel-hda,addr=1b");
	add(argv, "-device", "hda-output,audiodev=silence");
	g_string_append(cmdline, " fbcon=nodefer");
}

static void add_export(GStrvBuilder *argv, const char *tag, const char *path, const char *options)
{
	g_autoptr(GString) escaped = g_string_new(path);

	g_string_replace(escaped, ",", ",,", 0);
	add(argv, "-fsdev", "local,id=%s,path=%s,security_model=none,multidevs=remap%s", tag,
	    escaped->str, options);
	add(argv, "-device", "virtio-9p-pci,fsdev=%s,mount_tag=%s", tag, tag);
}

static void add_ports(GStrvBuilder *argv)
{
	add(argv, "-chardev", "socket,id=console,fd=%d", FD_CONSOLE);
	add(argv, "-serial", "chardev:console");
	add(argv, "-chardev", "socket,id=channel,fd=%d", FD_CHANNEL);
	add(argv, "-device", "virtio-serial-pci,max_ports=2");
	add(argv, "-device", "virtserialport,chardev=channel");
}

static void add_monitor(GStrvBuilder *argv)
{
	add(argv, "-chardev", "socket,id=monitor,fd=%d", FD_MONITOR);
	add(argv, "-mon", "monitor,mode=control");
	/* The devices' state is saved without these parts, so loading must not expect them. */
	add(argv, "-machine", "suppress-vmdesc=on");
	add(argv, "-global", "migration.send-configuration=off");
}

char **qemu_argv(const struct parts *parts, const struct program *program, const char *out_dir,
		 enum start start)
{
	g_autofree char *fixed_options = g_strjoinv(" ", (char **)kernel_options);
	g_autoptr(GString) cmdline = g_string_new(fixed_options);
	g_autoptr(GStrvBuilder) argv = g_strv_builder_new();
	unsigned int address_bits = parts->address_bits;

	g_strv_builder_add_many(argv, parts->qemu, "-nodefaults", "-no-user-config", "-no-reboot",
				"-display", "none", NULL);
	/* Until it has random numbers, a kernel prints all pointers alike, even in file names. */
	add(argv, "-cpu", "Nehalem,+rdrand");
	/*
	 * The CPUs take turns on one thread. With a thread each, a busy host leaves one spinning
	 * for the other, and every stop_machine() costs several of the host's time slices.
	 */
	add(argv, "-accel", "tcg,thread=single");
	add(argv, "-machine", "q35,memory-backend=fd%d,sata=off,smbus=off,i8042=off,vmport=off",
	    FD_RAM);

	if (program->target->iommu) {
		add_iommu(argv, cmdline);
		address_bits = MIN(address_bits, IOMMU_ADDRESS_BITS);
	}
	if (program->target->board == BOARD_LAPTOP ||
	    g_hash_table_contains(parts->kernel->config, "DEBUG_KMEMLEAK"))
		address_bits = LAPTOP_ADDRESS_BITS;
	add_memory(argv, cmdline, address_bits);

	/* Firmware's job. The kernel's own quirk comes too late to keep the page allocator out. */
	g_string_append_printf(cmdline, " memmap=%" PRIu64 "$%#" PRIx64, parts->stolen_bytes,
			       parts->stolen_base);

	add_gpu(argv, parts);
	/* The guest never sees this function. The simulator has it take the GPU's VT-d faults. */
	if (program->target->iommu)
		add(argv, "-device", "edu,addr=" SLOT_GPU ".1");
	add_ports(argv);
	add_monitor(argv);
	add_export(argv, EXPORT_HOST, "/", ",readonly=on");
	if (out_dir)
		add_export(argv, EXPORT_OUT, out_dir, "");

	if (program->target->board == BOARD_LAPTOP)
		add_laptop(argv, cmdline);
	else if (g_hash_table_contains(parts->kernel->config, "DRM_FBDEV_EMULATION"))
		g_string_append(cmdline, " drm_kms_helper.fbdev_emulation=0");
	/*
	 * KASAN does not see the use of memory that was never set, so poison it. After a report of
	 * KASAN's the driver would often go on to hang.
	 */
	if (g_hash_table_contains(parts->kernel->config, "KASAN"))
		g_string_append(cmdline, " slub_debug=P,kmalloc-* kasan.fault=panic");
	if (program->target->board == BOARD_VM)
		g_string_append(cmdline, " gttcheck_guest.hypervisor=1");
	g_string_append_printf(cmdline, " tsc_early_khz=%lu loglevel=%d %s", tsc_khz(),
			       program->console_log ? 8 : 5,
			       g_getenv("GTTCHECK_KERNEL_OPTIONS") ?: "");
	if (start == START_INCOMING) {
		add(argv, "-incoming", "fd:%d", FD_INCOMING);
	} else {
		add(argv, "-kernel", "%s", parts->kernel->image);
		add(argv, "-initrd", "/proc/self/fd/%d", FD_INITRAMFS);
		add(argv, "-append", "%s", cmdline->str);
	}
	return g_strv_builder_end(argv);
}
