foreach part : ['support', 'guest', 'runner', 'report', 'bench', 'faults', 'tables', 'display', 'sim', 'suite']
	if fs.exists(part / 'meson.build')
		subdir(part)
	endif
endforeach
