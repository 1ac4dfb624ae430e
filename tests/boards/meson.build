programs = [
  'board',
  'explore',
  'latex',
  'orbit',
]
