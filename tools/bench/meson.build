tool_sources += files('answers.c', 'collect.c', 'command.c', 'counts.c', 'figures.c', 'launch.c')
