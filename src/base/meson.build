sources += files(
  'decimal.c',
  'error.c',
  'file.c',
  'i18n.c',
  'monitor.c',
  'number.c',
  'table.c',
)
