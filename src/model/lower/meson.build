sources += files(
  'build-delays.c',
  'build-events.c',
  'build-integrals.c',
  'build-noise.c',
  'build-numbers.c',
  'build-quantities.c',
  'build-settings.c',
  'expand.c',
  'parse.c',
  'range.c',
)
