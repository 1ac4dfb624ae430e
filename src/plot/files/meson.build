sources += files(
  'export.c',
  'gif-file.c',
  'movie.c',
  'paper.c',
  'png-file.c',
  'svg-file.c',
  'video-file.c',
)
