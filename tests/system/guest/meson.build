foreach name : ['exec', 'snapshot', 'trouble']
	test('guest-' + name, executable(name, name + '.c', dependencies: support_dep),
		suite: 'system', timeout: 600)
endforeach

# Their slow cases compile for minutes, and run only with "scripts/test slow".
foreach name : ['hardware', 'installing', 'newer']
	program = executable(name, name + '.c', dependencies: support_dep)
	test('guest-' + name, program, args: 'quick_*', suite: 'system', timeout: 900,
		priority: 10)
	test('guest-' + name + '-slow', program, args: 'slow_*', suite: 'slow', timeout: 1800)
endforeach
