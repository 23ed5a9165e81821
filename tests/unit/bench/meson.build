test('bench-stats', executable('stats', 'stats.c', dependencies: [gtt_measure_dep, cmocka]),
	suite: 'unit')
test('bench-shape', executable('shape', 'shape.c', 'model_timer.c',
	dependencies: [gtt_measure_dep, cmocka]), suite: 'unit', timeout: 300)
test('bench-collect', executable('collect', 'collect.c', dependencies: [tools_dep, cmocka]),
	suite: 'unit')
