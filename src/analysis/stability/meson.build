sources += files(
  'characteristic.c',
  'collocation.c',
  'delay-region.c',
  'equilibrium.c',
  'region.c',
  'rest-solver.c',
  'roots.c',
)
