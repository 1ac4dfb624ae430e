programs = [
  'rows',
  'solution',
  'truth',
]
