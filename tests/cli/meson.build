programs = [
  'frame',
  'plot',
  'solve',
]
shared = files('program.c')
started = [cli]
