sources += files(
  'characteristic.c',
  'collocation.c',
  'delay-region.c',
  'equilibrium-solver.c',
  'equilibrium.c',
  'linearisation.c',
  'region.c',
  'roots.c',
)
