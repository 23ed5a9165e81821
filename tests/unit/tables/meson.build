foreach name : ['dump', 'values']
	test('tables-' + name,
		executable('test_' + name, name + '.c', dependencies: [cmocka, tools_dep]),
		suite: 'unit')
endforeach
