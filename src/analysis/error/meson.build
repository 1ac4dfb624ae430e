sources += files(
  'columns.c',
  'notices.c',
  'rivals.c',
  'rows.c',
  'solution.c',
)
