sources += files(
  'eigenvalues.c',
  'lu.c',
  'newton.c',
)
needs += lapacke_dep
