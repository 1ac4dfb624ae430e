programs = [
  'board',
  'explore',
  'orbit',
]
