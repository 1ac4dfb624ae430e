sources += files(
  'jumps.c',
  'peaks.c',
  'period.c',
  'section.c',
  'spectrum.c',
  'spikes.c',
)