subdir('models')
subdir('lessons')

install_man('man/thetalag-cli.1')

docdir = get_option('datadir') / 'doc' / meson.project_name()
if find_program('cmark-gfm', required: false).found()
  custom_target('manual',
    command: [find_program('../build-aux/make-manual'), '@OUTPUT@'],
    output: 'manual',
    build_always_stale: true,
    install: true,
    install_dir: docdir,
  )
endif

if get_option('window')
  datadir = get_option('datadir')
  po_dir = meson.project_source_root() / 'po'

  desktop_file = i18n.merge_file(
    input: configure_file(
      input: app_id + '.desktop.in',
      output: app_id + '.desktop.in',
      configuration: {'bindir': get_option('prefix') / get_option('bindir')},
    ),
    output: app_id + '.desktop',
    type: 'desktop',
    po_dir: po_dir,
    install: true,
    install_dir: datadir / 'applications',
  )
  metainfo_file = i18n.merge_file(
    input: app_id + '.metainfo.xml.in',
    output: app_id + '.metainfo.xml',
    po_dir: po_dir,
    install: true,
    install_dir: datadir / 'metainfo',
  )
  mime_file = i18n.merge_file(
    input: app_id + '.xml.in',
    output: app_id + '.xml',
    po_dir: po_dir,
    install: true,
    install_dir: datadir / 'mime' / 'packages',
  )
  install_data('icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
  install_data('icons' / app_id + '-symbolic.svg', install_dir: datadir / 'icons/hicolor/symbolic/apps')
  install_man('man/thetalag.1')

  foreach update : [['update-mime-database', 'mime'], ['update-desktop-database', 'applications']]
    if find_program(update[0], required: false).found()
      meson.add_install_script('sh', '-c',
        '[ -n "$DESTDIR" ] || "$0" "$MESON_INSTALL_PREFIX/$1"', update[0], datadir / update[1],
      )
    endif
  endforeach
endif
