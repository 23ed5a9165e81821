sim_sources = []
foreach name : ['alu', 'aperture', 'assumptions', 'blitter', 'command', 'context', 'device', 'engine',
		'entry', 'execlists', 'firmware', 'flow', 'flush', 'ggtt', 'irq', 'latency', 'log', 'memory', 'mmio',
		'mmu', 'pci', 'platform', 'pm', 'ppgtt', 'registers', 'reset', 'streamer', 'timing', 'tlb', 'tlb_design',
		'transfer', 'uncore', 'vtd']
	sim_sources += files(f'model/@name@.c')
endforeach
foreach name : ['display', 'dpio', 'events', 'firmware', 'gmbus', 'indirect', 'layout', 'monitor',
		'pipe', 'pixel', 'plane', 'power', 'scanout', 'sideband', 'status']
	sim_sources += files(f'display/@name@.c')
endforeach

# The model alone, for the unit tests and the fuzzer.
sim_lib = static_library('sim', sim_sources, include_directories: top,
	# Hidden, because the compiler does not inline what another library might replace.
	gnu_symbol_visibility: 'hidden', override_options: ['optimization=3'])
sim_dep = declare_dependency(link_with: sim_lib, include_directories: top)

gttcheck_sim = executable('gttcheck-sim', 'main.c', 'options.c',
	dependencies: sim_dep,
	install: true, install_dir: libexec_dir)

# Preloaded into QEMU.
gttcheck_sim_library = shared_module('gttcheck-sim', 'options.c', 'qemu/attach.c', 'qemu/host.c',
	'qemu/iommu.c', 'qemu/machine.c', 'qemu/proxy.c',
	name_prefix: '', gnu_symbol_visibility: 'hidden',
	dependencies: [sim_dep, dependency('threads')],
	install: true, install_dir: libexec_dir)
