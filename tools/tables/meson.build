tool_sources += files('decode.c', 'dump.c', 'hex.c', 'values.c', 'walk.c')
