sources += files(
  'envelope.c',
  'plot.c',
)
needs += pangocairo_dep
