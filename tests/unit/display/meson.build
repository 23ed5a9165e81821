foreach name : ['outputs', 'pipes', 'scanout']
	test('display-' + name,
		executable(name, name + '.c', 'rig.c', dependencies: [sim_dep, cmocka]),
		suite: 'unit')
endforeach

test('display-listing', executable('listing', 'listing.c', dependencies: [gtt_dep, cmocka]),
	suite: 'unit')
