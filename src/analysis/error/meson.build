sources += files(
  'agreement.c',
  'columns.c',
  'compared-methods.c',
  'exact-check.c',
  'exact.c',
  'notices.c',
  'rows.c',
  'solution.c',
  'true-solution.c',
)
