sources += files(
  'peaks.c',
  'period.c',
  'section.c',
  'spectrum.c',
)
needs += [dependency('gsl', include_type: 'system'), dependency('threads')]
