programs = [
  'solution',
]
