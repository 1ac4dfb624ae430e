sources += files(
  'peaks.c',
  'period.c',
  'section.c',
  'spectrum.c',
)