sources += files(
  'choice.c',
  'comparison.c',
  'curve.c',
  'errors.c',
  'explore.c',
  'findings.c',
  'orbit.c',
  'phase.c',
  'series.c',
  'trace.c',
  'waveform.c',
)
