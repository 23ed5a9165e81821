foreach name : ['alone', 'figures', 'recovery']
	test('bench-' + name, executable(name, name + '.c', dependencies: support_dep),
		suite: 'system', depends: [gttcheck, benchmark_programs], timeout: 900)
endforeach
