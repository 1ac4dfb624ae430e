sources += files(
  'eigenvalues.c',
  'lu.c',
)
needs += lapacke_dep
