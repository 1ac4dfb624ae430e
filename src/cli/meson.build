cli_sources = files(
  'command.c',
  'commands.c',
  'console.c',
  'main.c',
  'options.c',
  'overrides.c',

  'continue.c',
  'floquet.c',
  'ensemble.c',
  'import.c',
  'lyapunov.c',
  'models.c',
  'order.c',
  'plot.c',
  'roots.c',
  'row-options.c',
  'solve.c',
  'table.c',
  'sweep.c',
)

cli = executable('thetalag-cli', cli_sources,
  install: true,
  c_args: strict_warnings,
  dependencies: layers_dep,
)
