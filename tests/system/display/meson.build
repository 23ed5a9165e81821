test('display', executable('modetest', 'modetest.c', dependencies: support_dep),
	depends: [gttcheck, gttcheck_sim], suite: 'system', timeout: 300)
