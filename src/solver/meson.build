sources += files(
  'brownian.c',
  'cost.c',
  'event-log.c',
  'exact.c',
  'grid.c',
  'lags.c',
  'lanes.c',
  'outcome.c',
  'problem.c',
  'schedule.c',
  'solver.c',
  'trajectory.c',
)

subdir('theta')
subdir('adaptive')
