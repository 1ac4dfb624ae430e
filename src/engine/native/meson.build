# Only LLVM's headers are needed to build. The library is loaded at run time, and the
# interpreter serves if it is not there.
llvm_dep = dependency('llvm',
  version: '>= 13', method: 'config-tool', static: false, required: get_option('llvm'),
)
if llvm_dep.found() and cc.sizeof('void *') == 8
  llvm_library = run_command('realpath', llvm_dep.get_variable(configtool: 'libdir') / 'libLLVM.so',
    check: true,
  ).stdout().strip()
  sources += files(
    'emit-loop.c',
    'emit-ring.c',
    'emit-tape.c',
    'emit.c',
    'jit.c',
    'llvm.c',
    'operation.c',
  )
  needs += declare_dependency(
    compile_args: [
      '-isystem' + llvm_dep.get_variable(configtool: 'includedir'),
      '-DTL_LLVM_LIBRARY="@0@"'.format(llvm_library),
    ],
    dependencies: cc.find_library('dl', required: false),
  )
else
  sources += files('none.c')
endif
