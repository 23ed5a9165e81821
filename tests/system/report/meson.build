foreach name : ['report', 'compare']
	test(name, executable('test-' + name, name + '.c', dependencies: support_dep),
		depends: gttcheck, suite: 'system', timeout: 120)
endforeach
