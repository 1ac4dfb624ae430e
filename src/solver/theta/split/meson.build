sources += files(
  'difference-newton.c',
  'factors.c',
  'firing.c',
  'guards.c',
  'integrals.c',
  'mesh.c',
  'product-rule.c',
  'reader.c',
  'splitter.c',
  'substep.c',
  'work.c',
)
