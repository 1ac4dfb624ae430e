sources += files(
  'build-delays.c',
  'build-numbers.c',
  'build-quantities.c',
  'build-settings.c',
  'expand.c',
  'parse.c',
  'range.c',
)
