sources += files(
  'lyapunov.c',
  'tangent-basis.c',
  'tangent.c',
)
