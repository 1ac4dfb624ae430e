sources += files(
  'agreement.c',
  'exact.c',
  'truth.c',
  'verdict.c',
  'columns.c',
  'notices.c',
  'rivals.c',
  'rows.c',
  'solution.c',
)
