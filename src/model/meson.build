sources += files(
  'decode.c',
  'diagnostic.c',
  'experiment.c',
  'fix.c',
  'gallery.c',
  'method.c',
  'model.c',
  'rewrite.c',
  'save.c',
  'setting.c',
  'view.c',
)
sources += model_resources

subdir('syntax')
subdir('notation')
subdir('lower')
subdir('data')
subdir('xpp')
