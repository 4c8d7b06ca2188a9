core_sources += files(
  'from-profile.c',
  'fsdump.c',
  'image.c',
  'script.c',
  'selection.c',
  'written.c',
)
daemon_sources += files('source.c', 'watch.c')
