core_sources += files('error.c', 'secret.c', 'text.c', 'vardict.c')
