foreach name : ['files', 'journal', 'lists', 'plan', 'text']
	test('runner-unit-' + name, executable(name, name + '.c', dependencies: [cmocka, tools_dep]),
	     suite: 'unit')
endforeach
