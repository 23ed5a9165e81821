commands = ['bench', 'compare', 'decode', 'doctor', 'exec', 'faults', 'igt', 'list', 'merge',
	    'report', 'resume', 'run', 'walk']
pages = []
foreach command : commands
	pages += 'gttcheck-@0@.1'.format(command)
endforeach

install_man('gttcheck.1')
custom_target('man-pages', output: pages,
	command: [find_program('../scripts/man-pages.sh'), gttcheck, '@OUTDIR@', commands],
	install: true, install_dir: get_option('mandir') / 'man1')

install_data('../scripts/completion.bash', rename: 'gttcheck',
	install_dir: get_option('datadir') / 'bash-completion/completions')

doc_dir = get_option('datadir') / 'doc/gttcheck'
install_data('../LICENSE', install_dir: doc_dir)
install_subdir('.', exclude_files: ['meson.build', 'gttcheck.1'], strip_directory: true,
	install_dir: doc_dir)
