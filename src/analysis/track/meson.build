sources += files(
  'effort.c',
  'matrix.c',
  'track.c',
)
