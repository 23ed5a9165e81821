if not get_option('fuzzers')
	subdir_done()
endif

subdir('sim')
subdir('parsers')
