sources += files(
  'axes.c',
  'colour-bar.c',
  'cube.c',
  'figure.c',
  'heading.c',
  'layout.c',
  'legend.c',
  'sheet.c',
  'ticks.c',
)
