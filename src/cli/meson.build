cli_sources = files(
  'command.c',
  'commands.c',
  'console.c',
  'main.c',
  'options.c',
  'overrides.c',

  'import.c',
  'models.c',
  'plot.c',
  'solve.c',
)

cli = executable('thetalag-cli', cli_sources,
  install: true,
  c_args: strict_warnings,
  dependencies: layers_dep,
)
