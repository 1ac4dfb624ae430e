sources += files(
  'ambiguity.c',
  'build-delays.c',
  'build-quantities.c',
  'build-settings.c',
  'cursor.c',
  'decode.c',
  'diagnostic.c',
  'elementary.c',
  'expand.c',
  'experiment.c',
  'gallery.c',
  'graph.c',
  'lexer.c',
  'method.c',
  'model.c',
  'names.c',
  'notation.c',
  'op.c',
  'parse.c',
  'range.c',
  'read-equation.c',
  'read-formula.c',
  'read-keyword.c',
  'read-operand.c',
  'save.c',
  'series.c',
  'setting.c',
  'source.c',
  'statement.c',
  'typeset.c',
  'unknown-name.c',
  'view.c',
)
sources += model_resources

subdir('xpp')

# Without SLEEF the lanes of a vector take exp, tanh and the like from libm, one at a time.
sleef_dep = dependency('sleef', required: false)
if sleef_dep.found() and host_machine.cpu_family() == 'x86_64'
  needs += declare_dependency(compile_args: '-DTL_HAVE_SLEEF', dependencies: sleef_dep)
endif
