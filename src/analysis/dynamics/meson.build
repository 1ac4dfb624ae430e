sources += files(
  'bundle.c',
  'crew.c',
  'lyapunov.c',
  'measure.c',
  'pace.c',
  'peaks.c',
  'period.c',
  'recording.c',
  'scope.c',
  'spectrum.c',
  'spool.c',
  'sweep.c',
  'tangent.c',
)
needs += [dependency('gsl', include_type: 'system'), dependency('threads')]
