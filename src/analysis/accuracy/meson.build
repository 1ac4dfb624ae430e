sources += files(
  'convergence-study.c',
  'error-norm.c',
  'magnifier.c',
  'method-table.c',
  'strong-error.c',
  'tableau.c',
  'theorems.c',
)
