tool_sources += files('bench.c', 'compare.c', 'decode.c', 'doctor.c', 'exec.c', 'faults.c',
	'igt.c', 'list.c', 'merge.c', 'report.c', 'resume.c', 'run.c', 'walk.c')
