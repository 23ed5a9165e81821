foreach name : ['exec', 'trouble']
	test('guest-' + name, executable(name, name + '.c', dependencies: support_dep),
		suite: 'system', timeout: 600, priority: name == 'install' ? 10 : 0)
endforeach
