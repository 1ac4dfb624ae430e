sources += files(
  'maxima.c',
  'measure.c',
  'ranges.c',
  'spill-file.c',
  'step-check.c',
  'sweep.c',
  'unbounded.c',
  'underflow.c',
)
