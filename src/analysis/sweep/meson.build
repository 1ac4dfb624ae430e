sources += files(
  'measure.c',
  'ranges.c',
  'spill-file.c',
  'sweep.c',
  'unbounded.c',
)
