daemon_sources += files(
  'access.c',
  'cards.c',
  'flood.c',
  'loop.c',
  'methods.c',
  'service.c',
  'variant.c',
)
