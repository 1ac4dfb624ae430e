programs = [
  'continue',
  'faults',
  'frame',
  'limits',
  'locale',
  'noise',
  'plot',
  'solve',
  'laboratory',
  'sweep',
  'trust',
]
shared = files('program.c')
started = [cli, translations]
