sources += files(
  'agreement.c',
  'columns.c',
  'compared-methods.c',
  'exact-check.c',
   'notices.c',
  'rows.c',
  'true-solution.c',
)
