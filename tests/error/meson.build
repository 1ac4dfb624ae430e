programs = ['features', 'pulse', 
  'rows',
  'solution',
  'truth',
]
