sources += files(
  'assess.c',
  'covariance.c',
  'fit.c',
  'measurements.c',
  'objective.c',
  'search.c',
)
