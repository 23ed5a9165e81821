report_unit_support = static_library('report_unit_support', 'inputs.c',
	dependencies: [cmocka, tools_dep])

foreach name : ['charts', 'diff', 'escape', 'results']
	test('report-' + name,
		executable('test-report-' + name, name + '.c', link_with: report_unit_support,
			dependencies: [cmocka, tools_dep]),
		suite: 'unit')
endforeach
