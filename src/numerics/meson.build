sources += files(
  'arnoldi.c',
  'eigenvalues.c',
  'least-squares.c',
  'levenberg-marquardt.c',
  'lu-sparse.c',
  'lu-tiny.c',
  'lu.c',
  'newton.c',
  'pattern.c',
  'qags.c',
  'quadrature.c',
  'random.c',
)

# SuiteSparse has had pkg-config files only since version 7.
klu_dep = dependency('KLU', required: false, include_type: 'system')
if not klu_dep.found()
  klu_dep = cc.find_library('klu', has_headers: 'suitesparse/klu.h')
endif
needs += [lapacke_dep, klu_dep]
needs += [dependency('gsl', include_type: 'system'), dependency('threads')]
