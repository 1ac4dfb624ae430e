programs = [
  'solution',
  'truth',
]
