install_headers('prosed.h')

# There is no library: the header has only names.
import('pkgconfig').generate(
  name: 'prosed',
  description: 'Names and interfaces of the prosed D-Bus API',
  variables: {'interfaces_dir': '${prefix}' / datadir / 'dbus-1/interfaces'},
  install_dir: datadir / 'pkgconfig',
)
