sources += files(
  'grid.c',
  'lags.c',
  'outcome.c',
)

subdir('theta')
subdir('adaptive')
