tool_sources += files('decode.c', 'encode.c', 'names.c', 'schema.c', 'target.c')
