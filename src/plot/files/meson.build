sources += files(
  'export.c',
  'png-file.c',
  'svg-file.c',
)
