programs = [
  'frame',
  'plot',
  'solve',
  'laboratory',
  'sweep',
]
shared = files('program.c')
started = [cli]
