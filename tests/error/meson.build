programs = ['features', 
  'rows',
  'solution',
  'truth',
]
