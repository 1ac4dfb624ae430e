# 'dde' is fuzz-dde.c. With -Dfuzz=true each becomes a libFuzzer program, which `run` seeds and starts:
#   CC=clang meson setup build-fuzz -Dfuzz=true -Dwindow=false -Dbuildtype=debugoptimized
#   ninja -C build-fuzz
#   tests/fuzz/run build-fuzz dde -max_total_time=600
# Other builds only compile them, so that they cannot rot.
fuzzers = [
  'animation',
  'continuation',
  'data',
  'dde',
  'figure',
  'lesson',
  'ode',
]

fuzz_support = static_library('fuzz-support', 'few-steps.c', 'input.c', dependencies: layers_dep)

foreach name : fuzzers
  if get_option('fuzz')
    executable('fuzz-' + name, 'fuzz-@0@.c'.format(name),
      link_with: fuzz_support,
      dependencies: layers_dep,
      link_args: '-fsanitize=fuzzer',
    )
  else
    static_library('fuzz-' + name, 'fuzz-@0@.c'.format(name), dependencies: layers_dep)
  endif
endforeach
