sources += files(
  'axes.c',
  'chaos.c',
  'chaos-plots.c',
  'diagram.c',
  'diagram-plots.c',
  'map.c',
  'shared.c',
  'study.c',
  'survey.c',
)
