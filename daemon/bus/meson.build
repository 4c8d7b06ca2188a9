daemon_sources += files(
  'access.c',
  'cards.c',
  'flood.c',
  'listing.c',
  'loop.c',
  'methods.c',
  'service.c',
  'variant.c',
)
