sources += files(
  'board.c',
  'complaint.c',
  'control.c',
  'job.c',
  'look.c',
  'passes.c',
  'scene.c',
  'view.c',
)

subdir('explore')
subdir('accuracy')
subdir('stability')
subdir('bifurcations')
