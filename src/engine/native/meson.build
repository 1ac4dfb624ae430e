# The build takes only LLVM's headers. The library is loaded at run time, and the interpreter serves
# if it is not there. Meson's own lookup would ask for a C++ compiler.
llvm_config_names = ['llvm-config']
foreach version : range(14, 25)
  llvm_config_names += 'llvm-config-@0@'.format(version)
endforeach
llvm_config = find_program(llvm_config_names, version: '>= 14', required: get_option('llvm'))

has_llvm = false
if llvm_config.found()
  llvm_flag = '-isystem' + run_command(llvm_config, '--includedir', check: true).stdout().strip()
  llvm_folder = run_command(llvm_config, '--libdir', check: true).stdout().strip()
  llvm_library = run_command('realpath', '-e', llvm_folder / 'libLLVM.so', check: false)
  has_llvm = get_option('llvm').require(
    llvm_library.returncode() == 0 and cc.has_header('llvm-c/LLJIT.h', args: llvm_flag) and
    cc.sizeof('void *') == 8,
    error_message: 'native code needs LLVM\'s headers, its shared library and a 64-bit processor',
  ).allowed()
endif
summary('Native code (LLVM)', has_llvm, bool_yn: true)

if has_llvm
  sources += files(
    'emit-ahead.c',
    'emit-loop.c',
    'emit-ring.c',
    'emit-tape.c',
    'emit.c',
    'jit.c',
    'llvm.c',
    'operation.c',
  )
  needs += declare_dependency(
    compile_args: [llvm_flag, '-DTL_LLVM_LIBRARY="@0@"'.format(llvm_library.stdout().strip())],
    dependencies: cc.find_library('dl', required: false),
  )
else
  sources += files('none.c')
endif
