sources += files(
  'convergence.c',
  'curves.c',
  'digits.c',
  'order.c',
  'shared.c',
  'step.c',
  'table.c',
  'theorems.c',
)
