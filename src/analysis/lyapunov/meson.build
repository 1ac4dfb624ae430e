sources += files(
  'exponents.c',
  'lyapunov.c',
  'tangent-basis.c',
  'tangent.c',
)
