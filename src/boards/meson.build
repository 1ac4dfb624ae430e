sources += files(
  'board.c',
  'compare.c',
  'control.c',
  'figure-keys.c',
  'free.c',
  'job.c',
  'list.c',
  'look.c',
  'passes.c',
  'pinned.c',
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
