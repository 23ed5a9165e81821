gtt_headers = files('batch.h', 'bo.h', 'check.h', 'claims.h', 'commands.h', 'device.h', 'entry.h',
	'file.h', 'gpu.h', 'module.h', 'platform.h', 'probe.h', 'random.h', 'registers.h', 'util.h')
gtt_sources = files('batch.c', 'bo.c', 'check.c', 'claims.c', 'commands.c', 'device.c', 'entry.c',
	'file.c', 'gpu.c', 'module.c', 'platform.c', 'probe.c', 'random.c')

foreach part : ['owners', 'power']
	if fs.exists(part + '.c')
		gtt_headers += files(part + '.h')
		gtt_sources += files(part + '.c')
	endif
endforeach

# Static, so that a test binary can be copied to another machine alone.
gtt_lib = static_library('gttcheck', gtt_sources,
	include_directories: top, dependencies: [libdrm, libkmod], install: true)
gtt_dep = declare_dependency(link_with: gtt_lib, include_directories: top,
	dependencies: [libdrm, libkmod])

install_headers(gtt_headers, subdir: 'gttcheck/lib')
import('pkgconfig').generate(gtt_lib, subdirs: 'gttcheck', requires: [libdrm, libkmod],
	description: 'Test harness and helpers for i915 address translation')

foreach part : ['kms', 'measure']
	if fs.exists(part / 'meson.build')
		subdir(part)
	endif
endforeach
