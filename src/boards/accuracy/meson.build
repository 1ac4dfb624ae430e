sources += files(
  'convergence.c',
  'curves.c',
  'digits.c',
  'order.c',
  'span.c',
  'state.c',
  'step.c',
  'table.c',
  'theorems.c',
)
