sources += files(
  'algebra.c',
  'dependence.c',
  'derivative.c',
  'elementary.c',
  'graph.c',
  'interval.c',
  'op.c',
  'vector-math.c',
)

# Without SLEEF the lanes of a vector take exp, tanh and the like from libm, one at a time.
sleef_dep = dependency('sleef', required: false)
if sleef_dep.found() and host_machine.cpu_family() == 'x86_64'
  needs += declare_dependency(compile_args: '-DTL_HAVE_SLEEF', dependencies: sleef_dep)
endif
