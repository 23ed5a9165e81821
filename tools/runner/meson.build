tool_sources += files('attempt.c', 'catalog.c', 'igt.c', 'igt_catalog.c', 'journal.c', 'lists.c',
	'plan.c', 'request.c', 'rerun.c', 'run.c', 'schedule.c', 'selection.c', 'session.c',
	'summary.c')

executor = executable('gttcheck-executor',
	files('executor/binary.c', 'executor/health.c', 'executor/main.c', 'executor/recorder.c',
	      'executor/sources.c'),
	dependencies: gtt_dep, install: true, install_dir: libexec_dir)
