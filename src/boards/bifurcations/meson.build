sources += files(
  'axes.c',
  'chaos.c',
  'chaos-plots.c',
  'diagram.c',
  'diagram-plots.c',
  'map.c',
  'nested-sweep.c',
  'shared.c',
  'study.c',
)
