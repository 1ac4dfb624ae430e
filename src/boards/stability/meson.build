sources += files(
  'equilibria.c',
  'method-region.c',
  'regions.c',
  'test-equation.c',
)
