sources += files(
  'decode.c',
  'diagnostic.c',
  'experiment.c',
  'gallery.c',
  'method.c',
  'model.c',
  'save.c',
  'setting.c',
  'view.c',
)
sources += model_resources

subdir('syntax')
subdir('lower')
subdir('xpp')
