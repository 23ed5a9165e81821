gtt_headers = files('audit.h', 'batch.h', 'bo.h', 'check.h', 'claims.h', 'commands.h', 'device.h',
	'entry.h', 'expect.h', 'file.h', 'gpu.h', 'gtt.h', 'module.h', 'platform.h', 'pressure.h',
	'predict.h', 'probe.h',
	'ring.h', 'split.h', 'state.h', 'random.h', 'registers.h', 'snapshot.h', 'spin.h', 'test.h', 'util.h', 'walk.h',
	'wildmat.h')
gtt_sources = files('audit.c', 'batch.c', 'bo.c', 'check.c', 'claims.c', 'commands.c', 'device.c',
	'entry.c', 'expect.c', 'file.c', 'gpu.c', 'main.c', 'module.c', 'platform.c', 'pressure.c',
	'predict.c', 'probe.c',
	'ring.c', 'split.c', 'state.c', 'random.c', 'snapshot.c', 'spin.c', 'subtest.c', 'test.c', 'walk.c',
	'wildmat.c')

foreach part : ['fences', 'global', 'image', 'map', 'owners', 'pins', 'power']
	if fs.exists(part + '.c')
		gtt_headers += files(part + '.h')
		gtt_sources += files(part + '.c')
	endif
endforeach

# These two draw nothing, and the search for the driver's own objects needs them.
gtt_sources += files('kms/listing.c', 'kms/stolen.c')

# Static, so that a test binary can be copied to another machine alone, and so that the harness's
# main() is linked only into programs that have none.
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
