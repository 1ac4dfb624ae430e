programs = [
  'contour', 'draw', 'envelope', 'export', 'fit', 'layout', 'mask', 'path', 'plot', 'probe', 'ticks',
]
shared = files('samples.c')
