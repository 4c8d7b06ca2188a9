# prosectl links the core, and of the daemon only its sd-bus helpers: neither libqmi nor pcsc-lite.
tool_sources = files(
  'command.c',
)

tool_parts = declare_dependency(
  link_with: static_library('tool', tool_sources, dependencies: [core, libsystemd]),
  include_directories: include_directories('.'),
  dependencies: [core, libsystemd],
)

prosectl = executable('prosectl', 'main.c', dependencies: tool_parts, install: true)
