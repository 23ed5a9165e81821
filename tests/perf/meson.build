# Programs that time gttcheck itself. They assert nothing, so no test run starts them;
# scripts/benchmark does.
benchmark('sim-throughput',
	executable('throughput', 'throughput.c', link_with: sim_rig, dependencies: sim_dep))

benchmark('reading', executable('reading', 'reading.c', dependencies: tools_dep), args: gttcheck)

executable('aperture-speed', 'aperture_speed.c', dependencies: gtt_dep)
executable('audit-cost', 'audit_cost.c', dependencies: gtt_dep)

configure_file(input: '../test-list.txt.in', output: 'test-list.txt',
	configuration: {'TOPICS': 'idle'})
executable('idle', 'idle.c', dependencies: gtt_dep)
gttcheck_program = '-DGTTCHECK_PROGRAM="@0@"'.format(gttcheck.full_path())
executable('verdict-time', 'verdict_time.c', dependencies: tools_dep, c_args: gttcheck_program)
executable('overhead', 'overhead.c', link_with: runner_common, dependencies: tools_dep,
	c_args: gttcheck_program)
