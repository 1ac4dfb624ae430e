sources += files(
  'diagnosis.c',
  'equation.c',
  'newton-matrix.c',
  'newton.c',
  'noise.c',
  'recovery.c',
  'ring.c',
  'scheme.c',
  'stage.c',
  'step.c',
  'stepper.c',
  'type.c',
)

subdir('split')
