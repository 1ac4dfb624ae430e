sources += files(
  'contour.c',
  'envelope.c',
  'fit.c',
  'frame.c',
  'plot.c',
  'probe.c',
  'scale.c',
)
