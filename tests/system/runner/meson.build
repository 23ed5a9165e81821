unruly = executable('unruly', 'unruly.c', dependencies: gtt_dep)
configure_file(input: 'test-list.txt', output: 'test-list.txt', copy: true)

unruly_args = ['-DUNRULY_ROOT="@0@"'.format(meson.current_build_dir())]
runner_common = static_library('common', 'common.c', 'piglit_cache.c', dependencies: support_dep)

foreach name : ['interruption', 'matrix', 'piglit', 'recovery', 'usage', 'verdicts']
	test('runner-' + name,
	     executable(name, name + '.c', c_args: unruly_args, link_with: runner_common,
			dependencies: support_dep),
	     suite: 'system', depends: [gttcheck, executor, unruly, conformance_tests], timeout: 400)
endforeach

igt_program = executable('igt', 'igt.c', link_with: runner_common, dependencies: support_dep)
test('runner-igt', igt_program, args: 'quick_*', suite: 'system', depends: [gttcheck, executor],
     timeout: 900, priority: 10)
test('runner-igt-slow', igt_program, args: 'slow_*', suite: 'slow', depends: [gttcheck, executor],
     timeout: 1800)
