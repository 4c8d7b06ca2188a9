core_sources += files('fcp.c')
