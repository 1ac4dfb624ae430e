sources += files(
  'diagnosis.c',
  'equation.c',
  'lanes.c',
  'newton.c',
  'recovery.c',
  'ring.c',
  'run.c',
  'scheme.c',
  'stage.c',
  'step.c',
  'stepper.c',
)
