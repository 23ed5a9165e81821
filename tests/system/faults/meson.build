test('faults-command', executable('test_command', 'command.c', dependencies: support_dep),
	suite: 'system', depends: gttcheck)
