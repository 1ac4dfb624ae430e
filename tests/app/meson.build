test('worker', executable('test-app-worker', 'test-worker.c', dependencies: [support_dep, app_dep]),
  suite: ['app', 'threads'],
  env: test_environment,
  timeout: 900,
)

xvfb_run = find_program('xvfb-run', required: get_option('tests'))
if not xvfb_run.found()
  subdir_done()
endif

window_environment = test_environment + {
  'GDK_BACKEND': 'x11',
  'GTK_A11Y': 'none',
  'GSETTINGS_BACKEND': 'memory',
  'ADW_DISABLE_PORTAL': '1',
  'DBUS_SESSION_BUS_ADDRESS': 'disabled:',
}
# Software drawing starts much sooner. The test named 'renderer' has GTK's default.
without_gl = {'GSK_RENDERER': 'cairo'} + (
  dependency('gtk4').version().version_compare('>= 4.16') ? {'GDK_DISABLE': 'gl'} : {'GDK_DEBUG': 'gl-disable'}
)
# Mesa's driver and GTK's file chooser leak in frames that no suppression can name. So, now and
# then, does GLib's and GTK's data for each thread in the stress test, which watches the heap itself.
leaky = ['renderer', 'chooser', 'stress']
driver = static_library('test-driver', 'driver.c', dependencies: [support_dep, gtk_dep])

foreach name : [
  'data', 'explorer', 'editor', 'files', 'stored', 'teaching', 'access', 'languages', 'stress',
  'renderer', 'export', 'chooser', 'gallery', 'threads',
]
  program = executable('test-app-' + name, 'test-@0@.c'.format(name),
    link_with: driver,
    dependencies: [support_dep, app_dep],
  )
  # One at a time: xvfb-run -a can give two that start together the same display.
  test(name, xvfb_run,
    args: ['-a', '-s', '-screen 0 1920x1080x24 -noreset', program],
    suite: name == 'threads' ? ['app', 'threads'] : 'app',
    env: window_environment + drawing_races + (name == 'renderer' ? {} : without_gl) + (
      name in leaky ? {'ASAN_OPTIONS': 'detect_leaks=0'} : {}
    ),
    depends: translations,
    is_parallel: false,
    timeout: 1800,
  )
endforeach
