sources += files(
  'annotations.c',
  'canvas.c',
  'draw.c',
  'grids.c',
  'markers.c',
  'mask.c',
  'path.c',
  'playhead.c',
  'raster.c',
  'stroke.c',
  'style.c',
  'text.c',
)
