sources += files(
  'algebra.c',
  'derivative.c',
  'jacobian.c',
  'tape.c',
)
