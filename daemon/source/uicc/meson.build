core_sources += files('fcp.c', 'proactive.c')
daemon_sources += files('apdu.c', 'fault.c', 'read.c', 'toolkit.c', 'uicc.c', 'usim.c')
