programs = [
  'compatible',
  'continue',
  'animate',
  'data',
  'faults',
  'frame',
  'language', 'limits',
  'locale',
  'noise',
  'networks', 'plot',
  'solve',
  'styling',
  'import', 'laboratory',
  'sweep',
  'trust',
]
shared = files('program.c')
started = [cli, translations]
