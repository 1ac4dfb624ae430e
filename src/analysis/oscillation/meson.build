sources += files(
  'peaks.c',
  'period.c',
  'recording.c',
  'spectrum.c',
)
