tool_sources += files('catalog.c', 'igt_json.c', 'journal.c', 'junit.c', 'kernel_log.c', 'lists.c',
	'plan.c', 'planner.c', 'run.c', 'schedule.c', 'selection.c', 'session.c', 'summary.c',
	'trial.c')
tool_sources += files('cmd_list.c', 'cmd_merge.c', 'cmd_resume.c', 'cmd_run.c')

executor = executable('gttcheck-executor',
	files('executor/binary.c', 'executor/machine.c', 'executor/main.c', 'executor/recorder.c',
	      'executor/sources.c'),
	dependencies: gtt_dep, install: true, install_dir: libexec_dir)
