programs = [
  'contour', 'draw', 'envelope', 'export', 'fit', 'layout', 'mask', 'path', 'plot', 'probe', 'projection',
  'raster', 'ticks',
]
shared = files('samples.c')
