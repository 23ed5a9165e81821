tool_sources += files('child.c', 'error.c', 'file.c', 'json.c', 'options.c', 'outdir.c',
	'progress.c', 'text.c')
