sources += files(
  'effort.c',
  'track.c',
)
