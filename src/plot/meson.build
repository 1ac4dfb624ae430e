needs += [
  pangocairo_dep,
  dependency('threads'),
  dependency('libpng', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
]

subdir('data')
subdir('layout')
subdir('drawing')
subdir('files')
