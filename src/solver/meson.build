sources += files(
  'grid.c',
  'outcome.c',
)
needs += lapacke_dep

subdir('theta')
subdir('reference')
