sources += files(
  'characteristic.c',
  'collocation.c',
  'conserved.c',
  'delay-region.c',
  'equilibrium-solver.c',
  'equilibrium-system.c',
  'equilibrium.c',
  'family.c',
  'linearisation.c',
  'region.c',
  'roots.c',
)
