test('docs', find_program('run-docs'), args: cli, suite: 'project', env: test_environment, timeout: 900)
test('paper-figures', find_program('check-paper-figures'),
  args: cli,
  suite: 'project',
  env: test_environment,
  timeout: 300,
)

if find_program('dpkg-query', required: false).found()
  test('is-installed', find_program('check-is-installed'), suite: 'project')
endif

if find_program('cmark-gfm', required: get_option('tests')).found()
  test('manual', find_program('check-manual'), suite: 'project')
endif

test('translations', find_program(meson.project_source_root() / 'build-aux/translations'),
  args: 'check',
  suite: 'project',
  timeout: 300,
)

if get_option('window')
  validators = {
    'desktop-file': ['desktop-file-validate', desktop_file],
    'metainfo': ['appstreamcli', 'validate', '--no-net', metainfo_file],
    'mime-type': ['xmllint', '--noout', mime_file],
    'icon': ['rsvg-convert', '--format=svg', files('../../data/icons' / app_id + '.svg')],
    'symbolic-icon': ['rsvg-convert', '--format=svg', files('../../data/icons' / app_id + '-symbolic.svg')],
    'man-pages': ['sh', '-c', '! groff -man -ww -z "$@" 2>&1 | grep .', 'sh',
      files('../../data/man/thetalag.1', '../../data/man/thetalag-cli.1')],
  }
  foreach name, command : validators
    arguments = []
    foreach i : range(1, command.length())
      arguments += command[i]
    endforeach
    validator = find_program(command[0], required: get_option('tests'))
    if validator.found()
      test(name, validator, args: arguments, suite: 'project')
    endif
  endforeach
endif
