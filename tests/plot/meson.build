programs = [
  'contour', 'draw', 'envelope', 'export', 'fit', 'layout', 'mask', 'path', 'plot', 'probe', 'projection', 'ticks',
]
shared = files('samples.c')
