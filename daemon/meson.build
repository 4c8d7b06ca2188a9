# Each folder adds to these. The core does no card or bus I/O, and prosectl links it too.
core_sources = []
daemon_sources = files('config.c', 'log.c', 'notify.c')
daemon_dependencies = [gio, libsystemd]

subdir('util')
subdir('codec')
subdir('card')
subdir('profile')
subdir('source/image')
subdir('source/uicc')
if pcsclite.found()
  subdir('source/pcsc')
endif
if qmi_glib.found()
  subdir('source/qmi')
endif
subdir('bus')

core_dependencies = [glib, json_glib, libm]
core = declare_dependency(
  link_with: static_library(
    'core',
    core_sources,
    include_directories: includes,
    dependencies: core_dependencies,
  ),
  include_directories: includes,
  dependencies: core_dependencies,
)

daemon_parts = declare_dependency(
  link_with: static_library('daemon', daemon_sources, dependencies: [core, daemon_dependencies]),
  dependencies: [core, daemon_dependencies],
)

prosed = executable(
  'prosed',
  'main.c',
  dependencies: daemon_parts,
  install: true,
  install_dir: get_option('sbindir'),
)
