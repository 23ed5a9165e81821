sim_sources = files(
	'model/alu.c',
	'model/aperture.c',
	'model/blitter.c',
	'model/command.c',
	'model/context.c',
	'model/device.c',
	'model/engine.c',
	'model/entry.c',
	'model/execlists.c',
	'model/flow.c',
	'model/flush.c',
	'model/ggtt.c',
	'model/irq.c',
	'model/latency.c',
	'model/log.c',
	'model/memory.c',
	'model/mmio.c',
	'model/mmu.c',
	'model/pci.c',
	'model/platform.c',
	'model/ppgtt.c',
	'model/reset.c',
	'model/streamer.c',
	'model/timing.c',
	'model/tlb.c',
	'model/transfer.c',
	'model/uncore.c',
	'model/vtd.c',
)
subdir('display')

# The model alone, for the unit tests and the fuzzer.
sim_lib = static_library('sim', sim_sources, include_directories: top,
	# Hidden, because the compiler does not inline what another library might replace.
	gnu_symbol_visibility: 'hidden', override_options: ['optimization=3'])
sim_dep = declare_dependency(link_with: sim_lib, include_directories: top)

gttcheck_sim = executable('gttcheck-sim',
	'main.c', 'qemu/attach.c', 'qemu/proxy.c', 'qemu/qtest.c',
	dependencies: sim_dep,
	install: true, install_dir: libexec_dir)
