sources += files(
  'diagnosis.c',
  'equation.c',
  'lanes.c',
  'lu.c',
  'mend.c',
  'newton.c',
  'ring.c',
  'run.c',
  'scheme.c',
  'stage.c',
  'step.c',
  'stepper.c',
)
