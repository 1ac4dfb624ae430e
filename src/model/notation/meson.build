sources += files(
  'conditions.c',
  'derivatives.c',
  'layout.c',
  'mathematica.c',
  'notation.c',
  'rewriter.c',
  'subscripts.c',
  'tex.c',
)
