needs += [
  pangocairo_dep,
  dependency('threads'),
  cc.find_library('gif', has_headers: 'gif_lib.h'),
  dependency('libpng', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
]

subdir('data')
subdir('layout')
subdir('drawing')
subdir('files')
