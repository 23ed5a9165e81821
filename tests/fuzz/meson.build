if not get_option('fuzzers')
	subdir_done()
endif

foreach part : ['sim', 'parsers']
	if fs.exists(part / 'meson.build')
		subdir(part)
	endif
endforeach
