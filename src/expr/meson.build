sources += files(
  'algebra.c',
  'dependence.c',
  'derivative.c',
  'elementary.c',
  'graph.c',
  'interval.c',
  'lookup.c',
  'op.c',
  'special.c',
  'vector-math.c',
)
needs += dependency('gsl', include_type: 'system')

# Without SLEEF the lanes of a vector take exp, tanh and the like from libm, one at a time.
sleef_dep = dependency('sleef', required: false)
has_sleef = sleef_dep.found() and host_machine.cpu_family() == 'x86_64'
# elementary.c declares these by hand, and a build of SLEEF may leave any of them out.
foreach function : ['tand@0@_u10', 'atand@0@_u10', 'tanhd@0@_u35', 'expd@0@_u10', 'logd@0@_u10']
  foreach width, suffix : {'1': 'purecfma', '4': 'avx2', '8': 'avx512f'}
    has_sleef = has_sleef and cc.has_function('Sleef_finz_' + function.format(width) + suffix,
      dependencies: sleef_dep,
    )
  endforeach
endforeach
summary('Vector functions (SLEEF)', has_sleef, bool_yn: true)
if has_sleef
  needs += declare_dependency(compile_args: '-DTL_HAVE_SLEEF', dependencies: sleef_dep)
endif
