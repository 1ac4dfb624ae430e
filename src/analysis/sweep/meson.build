sources += files(
  'measure.c',
  'settings.c',
  'spill-file.c',
  'sweep.c',
)
