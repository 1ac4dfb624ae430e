sources += files(
  'commands.c',
  'conditions.c',
  'derivatives.c',
  'layout.c',
  'mathematica.c',
  'notation.c',
  'rewriter.c',
  'scripts.c',
  'subscripts.c',
  'tex.c',
)
