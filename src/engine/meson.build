sources += files(
  'backend.c',
  'cache.c',
  'interpreter.c',
  'jacobian.c',
  'loop.c',
  'machine.c',
  'native-tape.c',
  'program.c',
  'registers.c',
  'rounding.c',
  'tape.c',
)
needs += declare_dependency(
  compile_args: '-DTL_SANITIZED=@0@'.format(get_option('b_sanitize') != 'none' or get_option('fuzz') ? 1 : 0),
  dependencies: dependency('threads'),
)

subdir('native')
subdir('vector')
