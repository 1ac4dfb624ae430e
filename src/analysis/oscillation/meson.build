sources += files(
  'peaks.c',
  'period.c',
  'recording.c',
  'spectrum.c',
)
needs += [dependency('gsl', include_type: 'system'), dependency('threads')]
