sources += files(
  'measure.c',
  'spill-file.c',
  'sweep.c',
  'unbounded.c',
)
