programs = [
  'continue',
  'faults',
  'frame',
  'limits',
  'locale',
  'plot',
  'solve',
  'laboratory',
  'sweep',
]
shared = files('program.c')
started = [cli, translations]
