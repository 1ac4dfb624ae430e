sources += files(
  'graph.c',
  'op.c',
)
sources += model_resources

subdir('xpp')
