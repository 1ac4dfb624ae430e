sources += files(
  'open.c',
)
