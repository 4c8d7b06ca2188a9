# prosectl links the core, and of the daemon only its sd-bus helpers: neither libqmi nor pcsc-lite.
tool_sources = files(
  '../daemon/bus/loop.c',
  '../daemon/bus/variant.c',
  'check/check.c',
  'check/files.c',
  'check/findings.c',
  'check/rules.c',
  'check/values.c',
  'client.c',
  'command.c',
  'diff.c',
  'event.c',
  'export.c',
  'geojson.c',
  'list.c',
  'monitor.c',
  'node.c',
  'polygon.c',
  'prompt.c',
  'reload.c',
  'show.c',
  'table.c',
  'tree.c',
  'unlock.c',
  'view.c',
  'words.c',
)
subdir('lab')

tool_parts = declare_dependency(
  link_with: static_library('tool', tool_sources, dependencies: [core, libsystemd]),
  include_directories: include_directories('.'),
  dependencies: [core, libsystemd],
)

prosectl = executable('prosectl', 'main.c', dependencies: tool_parts, install: true)

# The properties in dbus/*.xml, and with them docs/api.md, are written from the codec tables.
describe_api = executable('describe-api', 'api/describe.c', dependencies: tool_parts)
run_target('refresh-api', command: [files('api/refresh.py'), describe_api])
