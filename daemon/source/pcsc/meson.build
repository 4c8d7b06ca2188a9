daemon_sources += files(
  'link.c',
  'monitor.c',
  'queue.c',
  'reader.c',
  'relay.c',
  'scard.c',
  'source.c',
  'terminal.c',
  'worker.c',
)
daemon_dependencies += [pcsclite, dependency('threads')]
