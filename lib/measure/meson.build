# Pure arithmetic, which needs no GPU.
gtt_measure = static_library('gtt_measure', 'stats.c',
	include_directories: top, dependencies: libm)
gtt_measure_dep = declare_dependency(link_with: gtt_measure,
	include_directories: top, dependencies: libm)
