sources += files(
  'cost.c',
  'exact.c',
  'grid.c',
  'lags.c',
  'lanes.c',
  'outcome.c',
  'problem.c',
  'solver.c',
  'trajectory.c',
)

subdir('theta')
subdir('adaptive')
