# One file for each topic; main.c lists them.
bench_sources = files(
  'baseline.c',
  'bench.c',
  'continuation.c',
  'fit.c',
  'kinds.c',
  'main.c',
  'network.c',
  'noise.c',
  'opening.c',
  'reference.c',
  'run.c',
  'slider.c',
  'stiff.c',
  'sweep.c',
  'xppaut.c',
)

# The hand-written loops get this processor's instructions, as the compiled models do.
bench = executable('thetalag-bench', bench_sources,
  c_args: [
    cc.get_supported_arguments('-march=native'),
    '-DTL_SOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  ],
  include_directories: tests_include,
  dependencies: layers_dep,
)
benchmark('speed', bench, timeout: 1800, verbose: true)
