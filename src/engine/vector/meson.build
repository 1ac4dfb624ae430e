sources += files(
  'allocator.c',
  'code.c',
  'packing.c',
  'run.c',
)
