# 'dde' is fuzz-dde.c. With -Dfuzz=true each becomes a libFuzzer program:
#   CC=clang meson setup build-fuzz -Dfuzz=true -Dwindow=false -Dbuildtype=debugoptimized
#   ninja -C build-fuzz tests/fuzz/fuzz-dde
#   mkdir corpus
#   build-fuzz/tests/fuzz/fuzz-dde -max_total_time=600 -timeout=20 -max_len=3000 \
#       -dict=tests/fuzz/dde.dict corpus data/models tests/data/problems
# Other builds only compile them, so that they cannot rot.
fuzzers = [
  'data',
  'dde',
  'figure',
  'lesson',
  'ode',
]

foreach name : fuzzers
  if get_option('fuzz')
    executable('fuzz-' + name, 'fuzz-@0@.c'.format(name), 'few-steps.c',
      dependencies: layers_dep,
      link_args: '-fsanitize=fuzzer',
    )
  else
    static_library('fuzz-' + name, 'fuzz-@0@.c'.format(name), 'few-steps.c', dependencies: layers_dep)
  endif
endforeach
