# Linked whole, so that the conformance library's main() is not taken in its place.
test_dep = declare_dependency(dependencies: cmocka, include_directories: top,
	link_whole: static_library('test-main', 'main.c', dependencies: cmocka,
		include_directories: top))
sim_rig = static_library('sim-rig', 'sim/rig.c', 'sim/cases.c', 'sim/screen.c',
	dependencies: [sim_dep, cmocka])

# For each folder: what its tests use, and their names.
unit_tests = {
	'bench': [tools_dep, ['collect', 'shape', 'stats']],
	'common': [tools_dep, ['files', 'text']],
	'faults': [tools_dep, ['edit', 'list', 'score']],
	'guest': [tools_dep, ['cache', 'channel', 'postmortem', 'target']],
	'lib': [gtt_dep, ['entry', 'fb_listing', 'harness', 'predict', 'walk']],
	'report': [tools_dep, ['charts', 'diff', 'escape', 'igt_folder', 'results']],
	'runner': [tools_dep, ['journal', 'lists', 'plan']],
	'sim': [declare_dependency(link_with: sim_rig, dependencies: sim_dep),
		['blits', 'commands', 'outputs', 'pipes', 'pm', 'registers', 'scanout', 'timing',
		 'translation']],
	'tables': [tools_dep, ['dump', 'names', 'reports', 'values']],
}
helpers = {'bench-shape': 'bench/model_timer.c', 'report': 'report/inputs.c'}
# The walker reads tables that the test builds, in place of the probe's files.
link_args = {'lib-walk': ['-Wl,--wrap=__gtt_probe_read', '-Wl,--wrap=gtt_probe_read']}

foreach folder, group : unit_tests
	foreach file : group[1]
		name = folder + '-' + file
		program = executable(name, folder / file + '.c',
			helpers.get(name, helpers.get(folder, [])), dependencies: [test_dep, group[0]],
			c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
			link_args: link_args.get(name, []))
		test(name, program, suite: 'unit', timeout: 300)
		if name == 'bench-shape'
			test(name + '-slow', program, env: {'PROFILES': '2000'}, suite: 'slow', timeout: 1800)
		endif
	endforeach
endforeach
