tests_include = include_directories('.')
support_dep = declare_dependency(
  link_with: static_library('test-support',
    files('support/main.c', 'support/models.c', 'support/csv.c', 'support/memory.c'),
    c_args: '-DTL_SOURCE_ROOT="@0@"'.format(meson.project_source_root()),
    include_directories: tests_include,
    dependencies: [layers_dep, check_dep],
  ),
  include_directories: tests_include,
  dependencies: [layers_dep, check_dep],
)

test_environment = {
  'G_DEBUG': 'fatal-warnings', 'LC_ALL': 'C.UTF-8', 'LANGUAGE': '', 'GIO_USE_VFS': 'local',
  'G_SLICE': 'always-malloc', 'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions="@0@"'.format(meson.current_source_dir() / 'leaks.supp'),
}

drawing_races = {'TSAN_OPTIONS': 'suppressions="@0@"'.format(meson.current_source_dir() / 'races.supp')}

# What CI also runs under ThreadSanitizer: a program for each use of a thread. The window's workers
# are in app/worker and app/threads.
threaded = [
  'boards/band',  # ensembles
  'boards/explore',  # the compared methods under a slider
  'bifurcations/boards', 'bifurcations/sweep', 'cli/sweep',  # sweeps and stability charts
  'fit/fit',
  'plot/raster',
  'theta/backends',  # the compiler
]

# Each folder is a suite. It lists its programs in `programs` ('ticks' is test-ticks.c), the sources
# that they share in `shared`, and the programs of ours that they start in `started`.
foreach suite : [
  'base', 'numerics', 'model', 'xpp', 'engine', 'theta', 'adaptive', 'error', 'accuracy', 'stability',
  'continuation', 'bifurcations', 'fit', 'plot', 'boards', 'document', 'properties', 'cli',
]
  programs = []
  shared = []
  started = []
  subdir(suite)
  foreach name : programs
    suites = (suite / name) in threaded ? [suite, 'threads'] : [suite]
    program = executable('test-@0@-@1@'.format(suite, name), suite / 'test-@0@.c'.format(name), shared,
      dependencies: support_dep,
    )
    races = (suite / name) == 'plot/raster' ? drawing_races : {}
    test(name, program, suite: suites, env: test_environment + races, depends: started, timeout: 900)
  endforeach
endforeach

if get_option('window')
  subdir('app')
endif
subdir('project')
subdir('bench')
subdir('fuzz')
