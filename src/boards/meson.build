sources += files(
  'board.c',
  'control.c',
  'job.c',
  'look.c',
  'passes.c',
  'playback.c',
  'publisher.c',
  'scene.c',
  'view-check.c',
  'view.c',
)

subdir('explore')
subdir('accuracy')
subdir('stability')
subdir('bifurcations')
