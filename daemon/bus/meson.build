daemon_sources += files('loop.c', 'variant.c')
