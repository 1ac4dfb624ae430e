sources += files(
  'diagnosis.c',
  'lanes.c',
  'newton.c',
  'ring.c',
  'run.c',
  'scheme.c',
  'stage.c',
  'step.c',
  'stepper.c',
)
