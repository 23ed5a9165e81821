test('fuzz-sim',
     executable('device', 'device.c', '../../unit/sim/rig.c',
		dependencies: sim_dep, link_args: '-fsanitize=fuzzer'),
     args: ['-seed=1', '-max_total_time=15', '-max_len=1024', '-len_control=0', '-timeout=10'],
     suite: 'fuzz', timeout: 120)
