sources += files(
  'brownian.c',
  'cost.c',
  'event-log.c',
  'exact.c',
  'grid.c',
  'lags.c',
  'lanes.c',
  'model-formulas.c',
  'outcome.c',
  'overflow.c',
  'paths.c',
  'problem.c',
  'refined.c',
  'schedule.c',
  'solver.c',
  'trajectory.c',
)

subdir('theta')
subdir('adaptive')
