sources += files(
  'contour.c',
  'envelope.c',
  'fit.c',
  'frame.c',
  'monochrome.c',
  'plot.c',
  'probe.c',
  'projection.c',
  'scale.c',
)
