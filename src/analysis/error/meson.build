sources += files(
  'columns.c',
  'compared-methods.c',
  'exact-check.c',
   'notices.c',
  'pulse.c',
  'rows.c',
  'tolerance-check.c',
  'true-solution.c',
)
