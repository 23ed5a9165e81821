configure_file(input: 'test-list.txt', output: 'test-list.txt', copy: true)
executable('idle', 'idle.c', dependencies: gtt_dep)
executable('overhead', 'overhead.c', link_with: runner_common, dependencies: tools_dep,
	c_args: '-DGTTCHECK_PROGRAM="@0@"'.format(gttcheck.full_path()))
