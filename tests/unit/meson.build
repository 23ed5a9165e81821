foreach part : ['lib', 'sim', 'display', 'guest', 'runner', 'report', 'bench', 'faults', 'tables']
	if fs.exists(part / 'meson.build')
		subdir(part)
	endif
endforeach
