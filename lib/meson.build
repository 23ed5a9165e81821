# Each of these is an installed header and its source. docs/writing-tests.md says which are stable.
gtt_modules = ['audit', 'batch', 'bo', 'check', 'claims', 'clients', 'commands', 'counters',
	'device', 'entry', 'expect',
	'fb_listing', 'fences', 'file', 'global', 'gpu', 'image', 'inject', 'leaks', 'ledger', 'map',
	'module', 'owners', 'pins',
	'platform', 'power', 'predict', 'pressure', 'probe', 'race', 'random', 'ring', 'sleep', 'snapshot', 'spin',
	'split', 'state', 'stolen', 'test', 'trial', 'walk']
gtt_headers = files('registers.h', 'util.h', 'wildmat.h')
gtt_sources = files('main.c', 'subtest.c')
foreach name : gtt_modules
	gtt_headers += files(name + '.h')
	gtt_sources += files(name + '.c')
endforeach

# A folder's all.h includes its headers, then puts GTT_CALL() around each function that they declare.
# A *_text() function cannot fail, and may return a compound literal, which would not outlive that.
write_all_h = [find_program('awk'), '''
	BEGIN { print "/* Generated. Every header of this folder, with GTT_CALL() applied. */"
		print "#pragma once" }
	FNR == 1 { header = FILENAME; sub(".*lib/", "lib/", header); print "#include <" header ">" }
	/^[a-zA-Z_]/ && match($0, /_*gtt_[a-z0-9_]+[(]/) && !/_text[(]/ {
		names[count++] = substr($0, RSTART, RLENGTH) }
	END { for (i = 0; i < count; i++)
		print "#define " names[i] "...) GTT_CALL(" names[i] "__VA_ARGS__))" }''', '@INPUT@']
gtt_include_dir = get_option('includedir') / 'gttcheck/lib'
gtt_all_h = custom_target(input: gtt_headers, output: 'all.h', command: write_all_h, capture: true,
	install: true, install_dir: gtt_include_dir)
install_headers(gtt_headers, 'gtt.h', install_dir: gtt_include_dir)

# Static, so that a test binary can be copied to another machine alone, and so that the harness's
# main() is linked only into programs that have none.
gtt_lib = static_library('gttcheck', gtt_sources, c_args: '-DGTT_LIBRARY',
	include_directories: top, install: true,
	dependencies: [libdrm, libkmod.partial_dependency(compile_args: true)])
# Each subtest is a new child, which would otherwise look up the same symbols again.
gtt_dep = declare_dependency(link_with: gtt_lib, sources: gtt_all_h, include_directories: top,
	dependencies: libdrm, link_args: '-Wl,-z,now')

pkgconfig = import('pkgconfig')
pkgconfig.generate(gtt_lib, subdirs: 'gttcheck', requires: libdrm,
	description: 'Test harness and helpers for i915 address translation')

subdir('kms')
subdir('measure')
