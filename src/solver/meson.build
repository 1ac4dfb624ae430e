sources += files(
  'grid.c',
  'lags.c',
  'outcome.c',
)
needs += lapacke_dep

subdir('theta')
subdir('reference')
