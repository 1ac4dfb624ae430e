programs = [
  'frame',
  'plot',
  'solve',
  'laboratory',
]
shared = files('program.c')
started = [cli]
