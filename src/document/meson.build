sources += files(
  'open.c',
  'publish.c',
)
