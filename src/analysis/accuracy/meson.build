sources += files(
  'ladder.c',
  'magnifier.c',
  'method-table.c',
  'tableau.c',
  'theorems.c',
  'yardstick.c',
)
