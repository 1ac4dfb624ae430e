sources += files(
  'decimal.c',
  'error.c',
  'file.c',
  'folder.c',
  'i18n.c',
  'latex.c',
  'memory.c',
  'monitor.c',
  'number.c',
  'pace.c',
  'table.c',
  'thread-pool.c',
)
needs += dependency('threads')
