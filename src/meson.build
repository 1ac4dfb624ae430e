config = configuration_data()
config.set_quoted('TL_APP_ID', app_id)
config.set_quoted('TL_VERSION', meson.project_version())
config.set_quoted('TL_LOCALEDIR', get_option('prefix') / get_option('localedir'))
config.set_quoted('TL_DOCDIR', get_option('prefix') / docdir)
config.set_quoted('TL_BUILD_ROOT', meson.project_build_root())
configure_file(output: 'config.h', configuration: config)

src_include = include_directories('.')

# Each layer uses only those before it. It lists its files in `sources` and what it links in `needs`.
layers_dep = declare_dependency(include_directories: src_include, dependencies: [gio_dep, m_dep])
foreach layer : [
  'base', 'numerics', 'expr', 'model', 'engine', 'solver', 'analysis', 'plot', 'boards', 'document',
]
  sources = []
  needs = []
  subdir(layer)
  layer_library = static_library('thetalag-' + layer, sources,
    c_args: strict_warnings,
    dependencies: [layers_dep, needs],
  )
  layers_dep = declare_dependency(link_with: layer_library, dependencies: [layers_dep, needs])
endforeach

subdir('cli')
if get_option('window')
  subdir('app')
endif
