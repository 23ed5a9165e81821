foreach name : ['list', 'edit', 'score']
	test('faults-' + name,
		executable('test_' + name, name + '.c', dependencies: [cmocka, tools_dep],
			c_args: '-DFAULTS_FOLDER="@0@"'.format(meson.project_source_root() / 'data/faults')),
		suite: 'unit')
endforeach
