sources += files(
  'convergence-study.c',
  'error-norm.c',
  'magnifier.c',
  'method-table.c',
  'tableau.c',
  'theorems.c',
)
