write_snapshot = executable('write-snapshot', 'snapshot.c', dependencies: gtt_dep)

test('tables-commands', executable('test_commands', 'commands.c', dependencies: support_dep),
	suite: 'system', depends: [gttcheck, write_snapshot], timeout: 300)
