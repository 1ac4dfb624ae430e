programs = [
  'document',
]
