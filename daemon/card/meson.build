core_sources += files('content.c', 'path.c')
daemon_sources += files('refresh.c')
